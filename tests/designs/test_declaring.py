"""Each option shows in the signature, in help() and in --help, and nothing else is taken."""

import inspect

import pytest

import tablegen as tg

PUBLIC = [name for name in tg.__all__ if name.endswith("_test") or name == "power"]
WITHOUT_FLAG = {"progress", "means", "dispersion"}


@pytest.mark.parametrize("name", PUBLIC)
def test_every_keyword_is_in_both_helps(cli, name):
    function, kind = getattr(tg, name), name.removesuffix("_test").replace("_", "-")
    _, *keywords = inspect.signature(function).parameters
    flags = cli("power --help" if name == "power" else f"test {kind} --help").out
    assert {"alpha", "encoding"} <= set(keywords)
    for keyword in keywords:
        assert f"\n{keyword} : " in function.__doc__
        flag = f"  --{keyword.replace('_', '-').replace('contrasts', 'contrast')}"
        assert keyword in WITHOUT_FLAG or f"{flag} " in flags or f"{flag}\n" in flags


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"alternativ": "less"}, "unknown option alternativ; did you mean alternative"),
        ({"judge": "a"}, "judge does not apply here"),
        ({"hidden": "show"}, "hidden must be one of keep, skip"),
        ({"method": None}, "method must be one of"),
    ],
)
def test_a_wrong_keyword_is_named(keywords, message):
    with pytest.raises(tg.InputError, match=message):
        tg.groups_test([[1, 2], [3, 4]], **keywords)
