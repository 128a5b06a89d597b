import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import iocluster

REPOSITORY = Path(__file__).parents[3]


def test_the_manuals_examples_run_and_its_types_are_right(capsys):
    page = (REPOSITORY / "docs" / "python.md").read_text(encoding="utf-8")
    names = {}
    exec("".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), names)

    assert "63 points" in capsys.readouterr().err
    assert iocluster.solve(T=0.613, gamma=names["gamma_100"])["speedup"] == pytest.approx(100, rel=1e-9)
    assert [len(names[name]) for name in ("line", "grid", "decay", "table")] == [101, 12, 71, 63]
    assert names["collapse"].loc[1].tolist() == pytest.approx(3 * [1 / np.e], abs=1e-6)
    assert Path("collapse.png").stat().st_size > 5000
    assert names["gains"]["speedup/gamma"].tolist() == (names["table"].query("gamma == 5").speedup / 5).tolist()
    assert names["gains"].attrs["settings"] == names["table"].attrs["settings"]

    # The exponent of p = 3 is 1/(2a) + 1/(2b) at λ = 1/2, whatever γ is.
    laws = names["laws"]
    assert laws.gamma.tolist() == [0, 1, 5]
    assert (abs(laws.exponent - 1.76498033) <= laws.exponent_error).all()
    for table in names["table"], names["grid"]:
        assert set(table.select_dtypes("int64")) <= {"p", "s"}
        assert set(table.select_dtypes(exclude=["int64", "float64"])) == {"status", "message"}
        assert table.message.isna().all()


@pytest.mark.filterwarnings("ignore::iocluster.ResultWarning")
@pytest.mark.parametrize(
    ("axes", "settings", "statuses"),
    [
        (
            {"p": [3, 4], "epsilon": [-0.1, 1e-13, 1e-8, 1e-6, 0.1 + 0.2], "gamma": [1 / 3, 1e4]},
            {"threshold": 0.2, "tolerance": 1e-9, "t_max": 1e15},
            {"ok", "frozen", "inexact", "unfinished"},
        ),
        ({"N": [12], "T": [1.5], "gamma": [1, 2]}, {"method": "simulation", "samples": 3, "t_max": 10}, None),
    ],
)
def test_solve_gives_the_sweeps_table_bit_for_bit(axes, settings, statuses, capsys):
    swept = iocluster.sweep(**axes, **settings, out="-run γ", progress=False)
    assert capsys.readouterr().err == ""
    solved = iocluster.solve(**dict(zip(axes, np.ix_(*axes.values()), strict=True)), **settings)
    written = pd.read_csv("-run γ/results.csv", float_precision="round_trip", dtype=swept.dtypes.to_dict())

    # Before pandas 3, a missing text is nan from a CSV file and None from Parquet.
    written["message"] = written.message.where(written.message.notna(), None)

    pd.testing.assert_frame_equal(solved, swept, check_exact=True)
    pd.testing.assert_frame_equal(solved, written, check_exact=True)
    assert statuses is None or set(solved.status) == statuses
    assert set(solved.attrs) == {"version", "model", "method", "revision", "settings"}
    assert solved.attrs.items() <= swept.attrs.items()
    for name in set(settings) - {"method"}:
        assert float(swept.attrs["settings"][name.replace("_", "-")]) == settings[name]


def test_a_table_of_points_is_kept_and_unused_columns_and_declined_fits_warn():
    points = pd.DataFrame({"T": [0.7, 0.8], "gamma": [1, 2], "remark": ["a", "b"]})
    with pytest.warns(iocluster.ResultWarning, match="ignored 'remark'"):
        table = iocluster.sweep(points=points, out="run", progress=False)
    assert table.gamma.tolist() == [1, 2]

    # The file that carried the points is gone by now.
    with pytest.warns(iocluster.ResultWarning, match="2 declined of 2"):
        laws = iocluster.fit("run", kind="critical")
    assert laws.exponent.dtype == np.float64
    assert laws.exponent.isna().all()


def test_a_sweep_that_is_entered_in_a_queue_has_no_table_yet(capsys):
    assert iocluster.sweep(T=[0.7, 0.8], out="run", queue="lab", priority=2) is None
    assert "Entered run in the queue lab, with priority 2" in capsys.readouterr().err


def test_an_axis_may_be_longer_than_a_command_line():
    assert iocluster.sweep(model="oscillator", T=1, gamma=np.arange(1, 10001) / 7, dry_run=True)["points"] == 10000


def test_bad_input_to_a_command_is_a_value_error():
    with pytest.raises(ValueError, match=r"^--T: -1 is not allowed"):
        iocluster.sweep(T=[0.7, -1], out="run")
    with pytest.raises(ValueError, match="one dimension"):
        iocluster.sweep(T=np.ones((2, 2)), out="run")
    with pytest.raises(ValueError, match="standard input carries the requests"):
        iocluster.sweep(points="-", out="run")
    with pytest.raises(ValueError, match="-nowhere"):
        iocluster.read("-nowhere")
    assert not Path("run").exists()


def test_the_package_has_the_tools_version():
    assert iocluster.solve(T=[1]).attrs["version"].partition("+")[0] == iocluster.__version__
