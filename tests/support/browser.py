"""Finding things on a page of the console, and reaching them by keyboard."""

import json

MARKUP = '<img src=x onerror=alert(1)>/"&{a|b}'
MOST_TABS = 120


def link(page, name):
    return page.get_by_role("link", name=name, exact=True)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def rows_of(page, table):
    return page.get_by_role("table", name=table, exact=True).locator("tbody tr")


def file(name, content):
    text = content if isinstance(content, str) else json.dumps(content)
    return {"name": name, "mimeType": "text/plain", "buffer": text.encode()}


def cells(page, table):
    return [row.locator("td").all_inner_texts() for row in rows_of(page, table).all()]


def tab_to(control, key="Enter"):
    """Presses Tab until the control has the focus, and then `key`, if there is one."""
    element, keyboard = control.element_handle(), control.page.keyboard
    for _ in range(MOST_TABS):
        if element.evaluate("element => element === document.activeElement"):
            return key and keyboard.press(key)
        keyboard.press("Tab")
    raise AssertionError(f"Tab never reaches {control}")
