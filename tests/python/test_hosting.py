"""No claim passes untested, and the library is a good guest in the interpreter."""

from __future__ import annotations

import os
import re
import signal
import subprocess
import sys
import threading
import time
import warnings
from pathlib import Path
from typing import Any

import pytest
import sbpcert
from sbpcert import _library


@pytest.mark.parametrize(
    ("command", "options"),
    [
        ("stability", {"claim": {"q": 0}}),
        ("penalties", {"TD": 0}),
        ("penalties", {"require": "compatible"}),
        ("check", {"claim": "borrowing=9"}),
        ("check", {"penalty_scale": 0}),
        ("converge", {"T1": 0}),
        ("matrices", {"with_": "proof"}),
    ],
)
def test_a_claim_that_is_not_tested_is_an_error(command: str, options: dict[str, Any]) -> None:
    with pytest.raises(sbpcert.Error, match=f"claim that {command} does not test"):
        getattr(sbpcert, command)("mn2004-2", **options)


def test_an_error_has_a_code() -> None:
    with pytest.raises(sbpcert.Error) as caught:
        sbpcert.check("mn2004-4", nodes=3)
    assert caught.value.code == "option"
    with pytest.raises(sbpcert.Error) as caught:
        sbpcert.matrices("mn2004-4", nodes=10**6)
    assert caught.value.code == "limit"


def test_any_other_ignored_option_is_a_warning() -> None:
    with pytest.warns(UserWarning, match="check ignores `sat`") as caught:
        assert sbpcert.check("mn2004-2", sat="br2")  # type: ignore[call-arg]
    assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match="list ignores `nodes`"):
        sbpcert.catalogue(nodes=8)  # type: ignore[call-arg]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        grid = sbpcert.matrices("mn2004-2", nodes=9, interval=(0, 1))
        assert sbpcert.check(H=grid["H"], D1=grid["D1"], name="a", nodes=9, tight=False)  # type: ignore[call-arg]


def test_the_options_of_each_command_are_known_to_be_read() -> None:
    program = Path(os.environ["SBPCERT_LIBRARY"]).with_name("sbpcert")

    def listed(pattern: str, *words: str) -> list[str]:
        text = subprocess.check_output([program, *words, "--help"], encoding="utf-8")
        return re.findall(pattern, text, re.MULTILINE)

    tried = 0
    for command in listed(r"^  ([a-z]+)  +[a-z]"):
        for option in listed(r"^  --(\S+)", command):
            with _library.owned("setup", _library.library.sbp_setup_new()) as setup:
                for value in (b"yes", b"1", b"64", b"0", b"0 1", b"dd", b"paper", b"first"):
                    tried += _library.library.sbp_setup_set(setup, option.encode(), value, None)
                name = "matrices" if command == "show" else command
                ignored = _library.call("sbp_setup_ignored", setup, name.encode())
                assert _library.take_string(ignored) == ""
    assert tried > 100


def test_an_import_holds_only_if_it_passes_the_checks() -> None:
    grid = sbpcert.matrices("mn2004-4", nodes=24)
    assert sbpcert.assert_holds(sbpcert.import_operator(H=grid["H"], D1=grid["D1"]))["file"]
    assert "spacing" in sbpcert.penalties(H=grid["H"], D1=grid["D1"], wide=True).remarks
    grid["D1"][0, 1] *= -1
    grid["D1"][-1, -2] *= -1
    for unchecked in (
        sbpcert.import_operator(H=grid["H"], D1=grid["D1"], degree=2),
        sbpcert.show("tests/cases/two-typos.sbp"),
    ):
        assert not unchecked
        with pytest.raises(AssertionError, match="refuted"):
            sbpcert.assert_holds(unchecked)


def test_several_sats_give_one_result() -> None:
    compared = sbpcert.stability("mn2004-2", compare=True)
    assert compared.holds
    assert compared["verdict"] == "stable"
    assert len(compared["schemes"]) == 5
    mixed = sbpcert.stability("mn2004-2", sat=["bo", "br2"], penalty_scale=0.3, boundary="nn")
    assert [scheme["verdict"] for scheme in mixed["schemes"]] == ["stable", "unstable"]
    assert not mixed.holds
    assert mixed["verdict"] == "unstable"
    assert "growth_rate" not in mixed


def test_an_interrupt_ends_the_call_and_its_work() -> None:
    # A shell starts its background jobs with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        sbpcert.stability("mn2004-8", elements=2000, margin=True, precision=1024)
    # Left alone, that call works for minutes.
    for _ in range(100):
        before = time.process_time()
        time.sleep(0.2)
        if time.process_time() - before < 0.002:
            break
    else:
        pytest.fail("the work goes on")
    assert sbpcert.check("mn2004-2")


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_thread_leaves_no_memory_behind() -> None:
    def work() -> None:
        sbpcert.penalties("mn2004-2", nodes=8, lam="1/" + "7" * 30).render("latex")

    def bytes_after(threads: int) -> int:
        for _ in range(threads):
            thread = threading.Thread(target=work)
            thread.start()
            thread.join()
        return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE")

    before = bytes_after(20)
    assert bytes_after(100) - before < 100 * 30_000
