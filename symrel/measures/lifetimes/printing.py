"""SymPy results as LaTeX that fits the page, and as text that SymPy reads back."""

import builtins
import keyword
import re
from typing import Any

import sympy
from sympy.printing.str import StrPrinter

from symrel.algebra import latex
from symrel.algebra.expression import Expression, Listing, Symbol, constant, product_of, sum_of
from symrel.measures.lifetimes.quantities import plain

#: About as many visible characters as fill a line.
_LINE = 50
_UNSEEN = re.compile(r"\\(?:left|right|frac)|[\s{}^_]|(?<=\\[A-Za-z])[A-Za-z]+|\\")
_IDLE_SPACE = re.compile(r"(\\[A-Za-z]+ )(?=[A-Za-z])|(?<!\\) ")


def display(name: str, value: Any) -> str:
    r"""``name = value``, broken between terms and inside long numbers. ``name`` is mathematics.

    >>> print(display("T", 49 / (60 * sympy.Symbol("L"))))
    \[
      T = \frac{49}{60 L}
    \]
    """
    if isinstance(value, float):
        return f"\\[\n  {name} \\approx {sympy.latex(sympy.Float(value, 10))}\n\\]"
    value = value if isinstance(value, sympy.Expr) else sympy.Rational(value)
    if all(max(abs(x.p), x.q) < 10**_LINE for x in value.atoms(sympy.Rational)):
        whole = sympy.latex(value)
        if len(_UNSEEN.sub("", whole)) <= _LINE:
            return f"\\[\n  {name} = {whole}\n\\]"
    return latex.equation(name, Listing(_breakable(value)))


def readable(value: sympy.Expr) -> str:
    """A name that means something else to SymPy or to Python is spelt out as a symbol.

    >>> readable(sympy.Symbol("L") + sympy.Symbol("lambda"))
    "L + Symbol('lambda')"
    """
    return str(_Readable().doprint(value))


class _Readable(StrPrinter):  # type: ignore[misc]
    def _print_Symbol(self, symbol: sympy.Symbol) -> str:
        name = str(symbol.name)
        taken = keyword.iskeyword(name) or hasattr(sympy, name) or hasattr(builtins, name)
        return f"Symbol({name!r})" if taken else name


def _breakable(value: sympy.Expr) -> Expression:
    if value.is_Add:
        return sum_of([_breakable(term) for term in value.as_ordered_terms()])
    weight, rest = value.as_coeff_Mul(rational=True)
    sums = [x for x in sympy.Mul.make_args(rest) if x.is_Add]
    others = sympy.Mul(*(x for x in sympy.Mul.make_args(rest) if not x.is_Add))
    text = _IDLE_SPACE.sub(lambda match: match[1] or "", sympy.latex(others))
    factors = [constant(plain(weight)), constant(1) if others == 1 else Symbol(text)]
    return product_of([*factors, *map(_breakable, sums)])
