"""Data reaches the command exactly, and labels come back as they were."""
import datetime

import numpy as np
import pandas as pd
import pytest

import fitcop

pytestmark = pytest.mark.filterwarnings("ignore::fitcop.FitcopWarning")

ODD = ["a,b", 'say "x"', "a=b", "a=b,c", "gamma,x", "#1", "# a b", "--x", "=1+1", "two  spaces ", "new\nline", "2", "3",
       "Schäden 損", "Inf", "NA", "group", "$(x); `y`", "bell\a", 0, 7, 2.5, ("motor", "paid")]


def test_neighbouring_floats_stay_apart():
    values = 0.1 + np.spacing(0.1) * np.random.default_rng(1).permutation(40)
    ranks = fitcop.pobs(np.c_[values, -values * 2.0**900])
    assert list(ranks) == ["V1", "V2"]
    assert list(ranks["V1"]) == list((values.argsort().argsort() + 1) / 41) and ranks["V2"].is_unique


@pytest.mark.parametrize("convert", [
    lambda x: x, lambda x: x * 1e-300, lambda x: x * 1e19, lambda x: x.astype("float32"), lambda x: x.astype("Float64"),
    lambda x: x.astype("category"), lambda x: x.astype(object), lambda x: (x * 1e13).astype("int64").astype("Int64"),
])
def test_values_come_back_from_empirical_margins(frame, convert):
    data = convert(frame[["a", "b"]])
    draws = fitcop.sample(family="independence", n=3000, margins=data)
    for column in data:
        assert set(draws[column]) == set(map(float, data[column]))


def test_every_kind_of_table(frame, command):
    expected = command("fit plain.csv --columns a,b --family gumbel --bootstrap 0")["fit"]["loglik"]
    both = frame[["a", "b"]]
    for data in (both.to_numpy(), both.values.tolist(), both.to_dict("list"), both.to_dict("records"),
                 both.to_records(index=False), both.set_axis(["x"] * 120), pd.DataFrame(both.to_numpy())):
        assert fitcop.fit(data, "gumbel", bootstrap=0).fit["loglik"] == expected


@pytest.mark.parametrize("dtype", ["float64", "Float64", "object", "category"])
def test_missing_values_are_counted(frame, dtype):
    data = frame[["a", "b"]].set_axis(range(500, 380, -1))
    data.iloc[[0, 5, 119]] = np.nan
    data.iloc[9, 0] = np.nan
    counts = fitcop.kendall(data.astype(dtype)).data
    assert (counts["n"], counts["dropped"], counts["missing"]) == (116, 4, [4, 3])


def test_ranks_keep_the_index_and_the_gaps(frame):
    data = frame.assign(capped=frame["a"] * frame["b"]).set_axis(range(500, 380, -1))
    data.iloc[3, 0] = np.nan
    assert fitcop.pobs(data, missing="keep").isna().equals(data.isna())


@pytest.mark.parametrize("dtype", ["bool", "boolean", "object", "category", "int8", "Int64", "float32", "str"])
def test_flags(frame, dtype):
    result = fitcop.kendall(frame.astype({"capped": dtype}), censored={"a": "capped"})
    assert result.data["censored"] == [18, 0]


@pytest.mark.parametrize("labels", [
    ["NA", "Total", "#1"], ["-x", "a  b", 'c,"d"\ne'], ["007", "7", "Inf"],
    ["a b", "a  b", " =c\t\x01 "], [2**62, 2**62 + 1, 0], [0.1, 2.0, 1e-7],
    [datetime.date(2020, month, 1) for month in (1, 2, 3)], list(pd.date_range("2020-01-01 12:00", periods=3)),
])
def test_groups_keep_their_labels(frame, labels):
    frame.insert(0, "g, h", pd.Categorical(labels * 40))
    batch = fitcop.kendall(frame, by="g, h", columns=["a", "b"])
    assert {label: group.data["n"] for label, group in batch.groups.items()} == dict.fromkeys(labels, 40)
    assert set(batch.table["group"]) == set(labels) and len(batch[labels[0]].table) == 21
    assert set(fitcop.pobs(frame, by="g, h", columns=["a", "b"])["group"]) == set(labels)


def test_a_row_that_looks_like_a_total_is_data(frame):
    data = frame[["a", "b"]].round(2)
    data.loc[120] = data.sum()
    data.insert(0, "claim", ["# 1 of many"] + ["#2"] * 119 + ["Total"])
    assert fitcop.kendall(data).data["n"] == 121


@pytest.mark.parametrize("label", ODD, ids=ascii)
def test_odd_names(frame, command, label):
    def renamed(*labels):
        return frame.set_axis(pd.Index(labels, tupleize_cols=False), axis="columns")

    expected = command("fit plain.csv --censored a=capped --family gumbel --margin a=lomax --margin b=gamma "
                       "--bootstrap 0")["fit"]
    result = fitcop.fit(renamed(label, "b", "capped"), "gumbel", columns=[label, "b"], censored={label: "capped"},
                        margin={label: "lomax", "b": "gamma"}, bootstrap=0)
    assert result.data["columns"] == [label, "b"] == result.model.columns
    assert [margin["params"] for margin in result.fit["margins"]] == [each["params"] for each in expected["margins"]]
    draws = fitcop.sample(result, 2, given={label: 5})
    assert list(draws) == [label, "b"] and list(draws.iloc[:, 0]) == [5, 5]

    assert fitcop.kendall(renamed("a", "b", label), censored={"a": label}).data["censored"] == [18, 0]
    table = fitcop.margins(renamed(label, "b", "c"), columns=[label], margin="gamma", tail={label: 1}, bootstrap=0,
                           kind="none").table
    assert list(table["column"]) == [label] and list(table["threshold"]) == [1]


@pytest.mark.parametrize("label", ["500", "x=y", "from, say"])
def test_odd_names_of_entries(frame, label):
    data = pd.DataFrame({"a": frame["a"] + 2, label: [1, 2] * 60})
    result = fitcop.margins(data, truncated={"a": label}, margin="exponential", bootstrap=0, kind="none")
    assert result.data["truncated"] == [{"column": "a", "entry": label}]
    assert result.table["mean"][0] == pytest.approx((data["a"] - data[label]).mean())


def test_odd_names_in_covers(frame):
    options = dict(family="gumbel", margin="gamma", bootstrap=0, kind="none", draws=4096)
    data = frame[["a", "b"]]
    plain = fitcop.risk(data, cover={"a": "5xs1"}, pro_rata={"b": "a"}, **options)
    odd = fitcop.risk(data.set_axis(["x=y,z", "-b  c"], axis="columns"), cover={"x=y,z": "5xs1"},
                      pro_rata={"-b  c": "x=y,z"}, **options)
    assert odd.table["value"].equals(plain.table["value"]) and set(odd.table["line"]) == {None, "x=y,z", "-b  c"}


def test_long_layout(frame):
    wide = frame[["a", "b"]].set_axis(["fire  loss", "NA"], axis="columns")
    long = wide.rename_axis("claim").reset_index().melt("claim", var_name="cover", value_name="paid")
    assert fitcop.pobs(long, long=["claim", "cover", "paid"]).equals(fitcop.pobs(wide))


def test_odd_names_in_a_tree(frame):
    data = pd.DataFrame({"a  b": frame["a"], "c,d": frame["b"], "e": frame["a"][::-1].to_numpy()})
    result = fitcop.fit(data, tree='(e, ("a  b", "c,d"))', bootstrap=0)
    assert result.fit["nodes"][1]["columns"] == ["a  b", "c,d"]
