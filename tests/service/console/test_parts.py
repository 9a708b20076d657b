"""What all the pages are made of, called as they call it."""

FIGURES = """async () => {
    const { signedNumber, sum } = await import("/console/js/format.js");
    const signed = [-0.004, 0.004, 0.006, -1234.5].map((value) => signedNumber(value));
    return [sum(["1.25", "-0.005"], ["3"]), signed];
}"""
ARE_DAYS = "async (texts) => texts.filter((await import('/console/js/time.js')).isDay)"
OVERTAKEN = """async () => {
    const { show } = await import("/console/js/parts.js");
    const place = document.createElement("div");
    const [answered, refused] = [Promise.withResolvers(), Promise.withResolvers()];
    const older = [answered, refused].map(({ promise }) => show(place, () => promise));
    await show(place, async () => "newest");
    answered.resolve("older");
    refused.reject(new Error("older"));
    await Promise.all(older);
    return place.textContent;
}"""


def test_figures_days_and_answers_that_come_late(page):
    page.goto("/")
    assert page.evaluate(FIGURES) == ["-1.755", ["0.00", "0.00", "+0.01", "−1,234.50"]]
    texts = ["2028-02-29", "2026-02-29", "2026-04-31", "2026-13-01", "0026-03-02", "2026-3-2"]
    assert page.evaluate(ARE_DAYS, texts) == ["2028-02-29"]
    assert page.evaluate(OVERTAKEN) == "newest"
