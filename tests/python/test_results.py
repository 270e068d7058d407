"""Results as data, as Fractions and in a notebook."""

from __future__ import annotations

import copy
import io
import json
import pickle
from fractions import Fraction
from html.parser import HTMLParser
from typing import Any

import pytest
import sbpcert

TYPOS = "tests/cases/two-typos.sbp"


def renamed(name: str) -> sbpcert.Operator:
    return sbpcert.Operator(sbpcert.Operator("mn2004-2").text.replace("mn2004-2", name))


def test_attributes_are_fractions_and_keys_are_strings() -> None:
    result = sbpcert.penalties("mn2004-4", nodes=8)
    assert isinstance(result.q, Fraction)
    assert result.q == Fraction(538438, 135051) == 1 / result.borrowing
    assert result.q == result["q"] == str(result.q) == "538438/135051"
    assert result.q != "4"
    assert 3.98 < result.q < 3.99
    assert {result.q} == {Fraction(538438, 135051)}
    assert result.sats["br2"].T2k == result.sats.br2.T2k == Fraction(-1, 2)
    assert result.sats["br2"]["T2k"] == "-1/2"
    assert type(result["sats"]["br2"]) is dict
    assert (result.distance + 0, result.verdict, result.nodes) == (0, "certified", "8")
    assert "borrowing" in dir(result)


def test_a_fraction_still_serves_as_its_string() -> None:
    q = sbpcert.penalties("mn2004-4", nodes=8).q
    assert q.split("/") == ["538438", "135051"]
    assert "/" in q
    assert "q = " + q + "." == "q = 538438/135051."
    assert f"{q:>14}, {q:.3f}" == " 538438/135051, 3.987"
    assert q + 1 == 1 + q == Fraction(673489, 135051)
    assert not hasattr(q, "absent")


def test_decimals_and_lists_are_fractions_too() -> None:
    assert sbpcert.check("ddst2007-6").distance * 10**42 == 91
    unstable = sbpcert.stability("mn2004-2", penalty_scale=0.1)
    assert all(isinstance(x, Fraction) for x in unstable.mode)
    assert 0 < unstable.mode_rate <= unstable.growth_rate <= unstable.growth_bound
    runs = sbpcert.converge("mn2004-2", elements=[1, 2]).runs
    assert runs[0].solution_rate is None
    assert runs[1].solution_error < runs[0].solution_error
    assert sbpcert.check(TYPOS).suspects[0].expected * 43 == 59


def test_a_name_that_looks_like_a_number_stays_text() -> None:
    assert type(sbpcert.check(renamed("2004")).operator) is str


def test_fractions_may_have_thousands_of_digits() -> None:
    lam = Fraction(10**4500 + 1, 3)
    result = sbpcert.penalties("m2012-2", nodes=8, lam=lam)
    assert len(result["q"]) > 4500
    assert result.q == lam * Fraction(5, 2) == pickle.loads(pickle.dumps(result.q))
    assert result["q"] in repr(result.q)
    assert result["q"] == f"{result.q}"
    assert sbpcert.matrices("m2012-2", lam=lam, exact=True)["D2"][4][4] == -2 * lam
    assert sbpcert.check("m2012-2", lam=[1, lam, 1])


@pytest.mark.parametrize("indent", [None, 2])
def test_json_takes_a_result_that_is_false(indent: int | None) -> None:
    for result in (sbpcert.check(TYPOS), sbpcert.show(TYPOS)):
        file = io.StringIO()
        json.dump([result], file, indent=indent)
        assert json.loads(file.getvalue()) == [result]
        assert json.loads(json.dumps(result, indent=indent)) == result
        assert not result


@pytest.mark.parametrize("protocol", [0, pickle.HIGHEST_PROTOCOL])
def test_a_pickle_keeps_the_verdict_and_the_report(protocol: int) -> None:
    for result in (sbpcert.check(TYPOS), sbpcert.show(TYPOS), sbpcert.penalties("lg-2")):
        for _ in range(2):
            twin = pickle.loads(pickle.dumps(result, protocol))
            assert (twin, bool(twin), str(twin)) == (result, bool(result), str(result))
    assert twin.q == result.q
    with pytest.raises(sbpcert.Error, match="pickle"):
        twin.render("latex")
    assert sbpcert.check(pickle.loads(pickle.dumps(sbpcert.repair("ddst2007-6"), protocol)))


def test_a_copy_outlives_its_original() -> None:
    result = sbpcert.check("mn2004-2")
    shallow, deep = copy.copy(result), copy.deepcopy(result)
    result["degrees"]["d1"] = 9
    del result
    assert (shallow.degrees.d1, deep.degrees.d1) == (9, 1)
    assert deep.render("certificate") == shallow.render("certificate") != ""


class Page(HTMLParser):
    def __init__(self, shown: Any) -> None:
        super().__init__()
        self.tags: set[str] = set()
        self.text = ""
        self.feed(shown._repr_html_())

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self.tags.add(tag)

    def handle_data(self, data: str) -> None:
        self.text += data


def test_a_notebook_shows_text_as_text() -> None:
    name = '<script>&amp; "$x$"</script>'
    op = renamed(name)
    for shown in (op, op.check(), op.penalties(), op.stability(), sbpcert.show(op)):
        page = Page(shown)
        assert name in page.text
        assert "script" not in page.tags
        assert len(repr(shown)) < 100
    refuted = Page(sbpcert.check(TYPOS))
    assert "table" in refuted.tags
    assert "has 9/43 for 59/43" in refuted.text
    assert repr(sbpcert.check(TYPOS)) == "<sbpcert.Result, check of two-typos: refuted>"


def test_checks_are_drawn_in_one_plot() -> None:
    checks = [sbpcert.check(name) for name in ("mn2004-2", "mn2004-6")]
    figure = sbpcert.render(checks, "svg")
    assert figure.count("<svg") == 1
    assert all(check.operator in figure for check in checks)
