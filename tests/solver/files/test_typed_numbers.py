import pytest

from solver import InputError
from solver.files.typed_numbers import typed_number, typed_numbers


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("0,6", 0.6),
        ("1.500", 1.5),
        ("0,600", 0.6),
        ("1.200,5", 1200.5),
        ("1 200", 1200),
        (" ", None),
    ],
)
def test_a_number(text, number):
    assert typed_number(text) == number


@pytest.mark.parametrize(
    "text", ["1,2 1,8", "1.2,1.8", "1.2, 1.8", "1,2; 1,8", "1,2, 1,8", " 1.2  1,8;", "1.2;1.8"]
)
def test_a_list(text):
    assert typed_numbers(text) == [1.2, 1.8]


def test_commas_alone_separate_whole_numbers():
    assert (typed_numbers("2,2,3"), typed_numbers("")) == ([2, 2, 3], [])


@pytest.mark.parametrize(
    ("text", "cause"), [("1,200", "ambiguous"), ("2 m", "not a"), ("inf", "not a")]
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        typed_number(text)
    with pytest.raises(InputError, match=cause):
        typed_numbers(f"1; {text}")
