"""What must work in an environment that has nothing but qsmat. install.sh runs it."""

import doctest
import importlib.metadata
import importlib.util
import re
import sys
from fractions import Fraction
from pathlib import Path

import qsmat

package = Path(qsmat.__file__).parent
assert package.is_relative_to(sys.prefix)
assert (package / "py.typed").exists()
assert qsmat.__version__ == importlib.metadata.version("qsmat")
assert importlib.util.find_spec("numpy") is None

a = qsmat.Matrix([[2, -1], [-1, 2]])
assert a.det() == 3
assert a.solve([1, 0]) == [Fraction(2, 3), Fraction(1, 3)]
assert (a @ a).toarray() == [[5, -4], [-4, 5]]
assert qsmat.nullspace([[1, 1]], modulus=2) == [[1], [1]]

page = (Path(__file__).parents[3] / "docs/recipes.md").read_text()
recipes = "\n".join(re.findall(r"^```pycon\n(.*?)^```", page, flags=re.DOTALL | re.MULTILINE))
outcome = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(recipes, {}, "recipes.md", None, 0))
assert outcome.attempted > 0
assert outcome.failed == 0
