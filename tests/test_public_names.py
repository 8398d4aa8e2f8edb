import pytest

import symrel


@pytest.mark.parametrize("name", symrel.__all__)
def test_a_public_name_has_a_docstring(name):
    words = getattr(symrel, name).__doc__
    # A dataclass without one is given its signature.
    assert words
    assert not words.startswith(f"{name}(")
