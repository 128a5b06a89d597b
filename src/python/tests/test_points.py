import math
import os
import sys

import numpy as np
import pandas as pd
import pytest

import iocluster


def test_one_point_is_a_dict_of_plain_values():
    row = iocluster.solve(p=np.int8(3), T=np.array(0.6), gamma=np.float32(2.5), tolerance=None)
    assert (row["p"], row["gamma"], row["status"], row["message"]) == (3, 2.5, "frozen", "")
    assert [type(row[name]) for name in ("p", "T", "plateau")] == [int, float, float]
    assert row["tau_alpha"] == math.inf
    assert math.isnan(row["speedup"])


def test_arrays_broadcast_and_keep_their_order_and_repeats():
    temperatures = np.array([0.7, 0.62, 0.7])
    gammas = [2, 0, -1e-7, 2]
    table = iocluster.solve(T=temperatures[:, None], gamma=gammas, threshold=0.2)
    singles = [iocluster.solve(T=T, gamma=gamma, threshold=0.2) for T in temperatures for gamma in gammas]
    expected = pd.DataFrame(singles).drop(columns="message")
    pd.testing.assert_frame_equal(table.drop(columns="message"), expected, check_exact=True)
    assert table.attrs["settings"]["threshold"] == "0.2"
    assert len(iocluster.solve(T=[0.7])) == 1
    assert iocluster.solve(T=0.7, gamma="0..1:0.5").gamma.tolist() == [0, 0.5, 1]


def test_a_series_passes_its_index_on():
    points = pd.DataFrame({"T": [0.7, 0.8, 0.9], "gamma": [1, 2, 3]})[::-1]
    points["solved_at"] = iocluster.solve(**points)["T"]
    assert points.solved_at.equals(points["T"])
    with pytest.raises(ValueError, match="different indexes"):
        iocluster.solve(T=points["T"], gamma=points.gamma.sort_index())


def test_the_coordinates_of_a_table_can_be_given_back():
    table = iocluster.solve(s=[None, 4], b=[1, 2], T=1.2, gamma=1)
    assert table.b.isna().tolist() == [True, False]
    pd.testing.assert_frame_equal(iocluster.solve(**table[["p", "s", "b", "T", "gamma"]]), table, check_exact=True)


def test_curves_cross_the_threshold_at_tau_alpha():
    tau = iocluster.solve(T=0.62, gamma=2.4)["tau_alpha"]
    curve = iocluster.curves(T=0.62, gamma=2.4, at=[tau, 0, tau])
    assert curve.C11.tolist() == pytest.approx([1 / math.e, 1, 1 / math.e], abs=1e-7)
    assert (list(curve), curve.attrs["status"]) == (["t", "C11", "C12", "C21"], "ok")
    many = iocluster.curves(T=[0.6, 0.62], gamma=2.4, at=[tau, 0, tau])
    assert many.status.tolist() == 3 * ["frozen"] + 3 * ["ok"]
    assert many[many["T"] == 0.62].C11.tolist() == curve.C11.tolist()


def test_a_doubtful_result_warns_at_the_callers_line_and_says_why():
    with pytest.warns(iocluster.ResultWarning, match="1 unfinished of 1") as caught:
        row = iocluster.solve(T=0.613, t_max=1)
    assert caught[0].filename == __file__
    assert row["status"] == "unfinished"
    assert row["message"]


def test_a_protocol_is_a_table_or_a_file_in_the_present_folder():
    quench = {"model": "quench", "T": 0.5, "t_max": 0.5, "tolerance": 1e-4}
    energies = []
    for last_gamma in 0, 2:
        ramp = pd.DataFrame({"t": [0, 0.5], "gamma": [3, last_gamma]})
        ramp.to_csv("ramp.csv", index=False)
        energies.append(iocluster.solve(protocol="ramp.csv", **quench)["energy"])
    assert energies[0] != energies[1]
    with pytest.warns(iocluster.ResultWarning, match="ignored 'remark'"):
        assert iocluster.solve(protocol=ramp.assign(remark=1).set_index("t"), **quench)["energy"] == energies[1]


@pytest.mark.skipif(sys.platform != "linux", reason="Other systems do not allow such folders.")
def test_a_point_needs_no_present_folder():
    latin = os.fsdecode(b"r\xe9sultats")
    os.mkdir(latin)
    os.chdir(latin)
    assert iocluster.solve(T=1)["status"] == "ok"
    os.rmdir(f"../{latin}")
    assert iocluster.solve(T=1)["status"] == "ok"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"T": -1}, "--T: -1 is not allowed"),
        ({"T": 0.7, "gama": 1}, "Did you mean --gamma"),
        ({"T": 0.7, "gamma": math.nan}, "--gamma: 'nan' is not a finite number"),
        ({"T": 0.7, "gamma": True}, "'true' is not a finite number"),
        ({"T": 0.7, "gamma": 1j}, "'1j' is not a finite number"),
        ({"T": 0.7, "gamma": [1, math.nan]}, "--gamma: a number is missing .at index 1"),
        ({"T": 0.7, "gamma": [1, math.inf]}, "'inf' is not a finite number .at index 1"),
        ({"T": [0.7, 0.8], "gamma": [1, 2, 3]}, r"T \(2,\) and gamma \(3,\) do not broadcast"),
        ({"T": []}, "the array is empty"),
        ({"T": 0.7, "N": 8}, "does not use it"),
        ({"T": 0.7, "model": "γ\n"}, "'γ\n' is not a model"),
        ({"T": "\ud800"}, "surrogates not allowed"),
    ],
)
def test_bad_input_is_a_value_error_with_the_tools_message(options, message):
    with pytest.raises(ValueError, match=message):
        iocluster.solve(**options)
