"""The page of recipes, with NumPy. installed.py runs it without."""

from samples import run_manual_page


def test_the_recipes():
    variables = run_manual_page("recipes.md")
    assert len(variables["generator"]) == 4
