"""A paper's table in place of matrices."""

from pathlib import Path

import pytest
import sbpcert

APPENDIX = Path("tests/cases/appendix.tex")


def test_a_table_is_imported_and_checked() -> None:
    assert "central stencil of order 4" in sbpcert.import_operator(table=APPENDIX, order=4).remarks
    assert sbpcert.check(table=APPENDIX, order=4)["verdict"] == "certified"
    with pytest.raises(sbpcert.Error, match="what is its order"):
        sbpcert.check(table=APPENDIX)
