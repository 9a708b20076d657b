"""A MATPOWER case file, read without running it.

Assignments, arithmetic, MATPOWER's column names and `if` are evaluated. Any other statement could
change the grid, so it is refused with its line.
"""

import re

import numpy as np

from gridtally.inputs.grids.matpower.case import Case
from gridtally.inputs.grids.matpower.m_expressions import Expressions, NotEvaluatedError
from gridtally.inputs.grids.matpower.m_source import Source
from gridtally.inputs.grids.refusal import refuse

_HEADER = re.compile(
    r"\s*+function[ \t]++(?:\[(?P<outputs>[\w \t,]++)\]|(?P<output>\w++))[ \t]*+=[ \t]*+"
    r"(?P<name>\w++)(?:[ \t]*+\([ \t]*+\))?"
)
_ENDS = (";", ",", "\n", "")
_BLOCKS = ("if", "for", "while", "switch", "try")
_ONLY_PRINT = ("disp", "fprintf", "warning")


def _numbered(names: str, *numbers: range) -> dict[str, int]:
    return dict(zip(names.split(), (n for part in numbers for n in part), strict=True))


# In the order in which MATPOWER's functions return them.
_COLUMNS = {
    "idx_bus": _numbered(
        "PQ PV REF NONE BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P "
        "LAM_Q MU_VMAX MU_VMIN",
        *(range(1, 5), range(1, 18)),
    ),
    "idx_brch": _numbered(
        "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS PF QF PT QT MU_SF "
        "MU_ST ANGMIN ANGMAX MU_ANGMIN MU_ANGMAX",
        *(range(1, 12), range(14, 20), range(12, 14), range(20, 22)),
    ),
    "idx_gen": _numbered(
        "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN MU_PMAX MU_PMIN MU_QMAX MU_QMIN PC1 "
        "PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF",
        *(range(1, 11), range(22, 26), range(11, 22)),
    ),
    "idx_cost": _numbered(
        "PW_LINEAR POLYNOMIAL MODEL STARTUP SHUTDOWN NCOST COST", range(1, 3), range(1, 6)
    ),
}


def read_case(text: str) -> Case:
    source = Source(text)
    header = _HEADER.match(source.code)
    outputs = (
        (header["outputs"] or header["output"]).replace(",", " ").split() if header else ["mpc"]
    )
    # A version 1 case returns its tables one by one.
    prefix = f"{outputs[0]}." if len(outputs) == 1 else ""
    reader = _Statements(source, struct=prefix.rstrip("."))
    reader.position = header.end() if header else 0
    reader.read_all()
    names = {name.removeprefix(prefix): name for name in reader.line_of if name.startswith(prefix)}
    return Case(
        header["name"] if header else None,
        {field: reader.variables[name] for field, name in names.items()},
        {field: reader.line_of[name] for field, name in names.items()},
    )


class _Statements(Expressions):
    def __init__(self, source: Source, struct: str) -> None:
        super().__init__(source)
        self.line_of: dict[str, int] = {}
        self._struct, self._open_ifs = struct, 0

    def read_all(self) -> None:
        while True:
            while self.take(*_ENDS[:-1]):
                pass
            start = self.position
            try:
                with np.errstate(invalid="raise", divide="ignore", over="ignore"):
                    if not self._statement():
                        return
            except (NotEvaluatedError, FloatingPointError) as error:
                why = "a result is no real number" if isinstance(error, ArithmeticError) else error
                unfinished = self.position >= len(self.source.code)
                line = self.source.line_at(start if unfinished else max(start, self.position - 1))
                refuse(
                    line,
                    f"{self.source.lines[line - 1].strip()[:60]!r} could change the grid, and "
                    f"is not evaluated{f': {why}' if str(why) else ''}. Correct it, or load the "
                    "case in MATPOWER and write it out with savecase.",
                )

    def _statement(self) -> bool:
        """False at the end of the function."""
        token = self.peek()
        word = self.take()
        if word == "" and self._open_ifs:
            raise NotEvaluatedError("an 'if' has no 'end'")
        if word in ("", "return", "function") or (
            word in ("end", "endfunction") and not self._open_ifs
        ):
            return False
        if word == "if":
            self._open_ifs += 1
            self._choose_branch()
            return True
        if word in ("else", "elseif", "end") and self._open_ifs:
            if word != "end":
                self._skip_to("end")
            self._open_ifs -= 1
        else:
            self._simple_statement(token)
        if self.peek()["text"] not in _ENDS:
            raise NotEvaluatedError
        return True

    def _simple_statement(self, first: re.Match[str]) -> None:
        if first["text"] == "[":
            self._name_columns()
        elif first["text"] == "define_constants":
            for columns in _COLUMNS.values():
                self.variables |= {name: np.array([[float(n)]]) for name, n in columns.items()}
        elif first["text"] in _ONLY_PRINT and self.take("("):
            while not self.take(")"):
                self.take(",") or self.expression()
        elif first["name"]:
            self._assign(first["name"], self.source.line_at(first.start()))
        else:
            raise NotEvaluatedError

    def _assign(self, name: str, line: int) -> None:
        if name == self._struct:
            raise NotEvaluatedError
        if not (name in self.variables and self.take("(")):
            self.expect("=")
            self.variables[name], self.line_of[name] = self.expression(), line
            return
        rows, columns = self.indices(self.variables[name])
        self.expect("=")
        value, shape = self._numbers(self.expression()), (len(rows), len(columns))
        along_vector = 1 in shape and value.shape == shape[::-1]
        if not (value.size == 1 or value.shape == shape or along_vector):
            raise NotEvaluatedError("its two sides differ in size")
        # A copy, since another name may hold the same matrix.
        self.variables[name] = self._counted(self.variables[name].astype(float), weight=0.01)
        self.variables[name][np.ix_(rows, columns)] = value.T if along_vector else value

    def _name_columns(self) -> None:
        names = []
        while not self.take("]"):
            if not (self.peek()["name"] or self.peek()["text"] in (",", "~")):
                raise NotEvaluatedError
            names.append(str(self.take()))
        self.expect("=")
        names = [name for name in names if name != ","]
        columns = _COLUMNS.get(str(self.take()), {})
        if len(names) > len(columns) or any(n.partition(".")[0] == self._struct for n in names):
            raise NotEvaluatedError
        if self.take("("):
            self.expect(")")
        for name, number in zip(names, columns.values(), strict=False):
            self.variables[name] = np.array([[float(number)]])

    def _choose_branch(self) -> None:
        while not self.scalar(self.expression()):
            word = self._skip_to("end", "else", "elseif")
            self._open_ifs -= word == "end"
            if word != "elseif":
                return

    def _skip_to(self, *words: str) -> str:
        """Past statements that do not run. Inside brackets, `end` is an index."""
        blocks = brackets = 0
        while (word := str(self.take())) not in words or blocks or brackets:
            if word == "":
                raise NotEvaluatedError("an 'if' has no 'end'")
            brackets += (word in ("(", "[", "{")) - (word in (")", "]", "}"))
            blocks += (word in _BLOCKS) - (word == "end" and not brackets)
        return word
