"""Each function gives the command's own numbers."""
import math
import pickle
import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fitcop

CENSORED = {"a": "capped"}
PLAIN = "plain.csv --censored a=capped"


def assert_same(ours, theirs):
    """Compares with JSON as the command wrote it."""
    if isinstance(theirs, dict):
        for key in theirs:
            assert_same(ours[key], theirs[key])
    elif isinstance(theirs, list):
        assert len(ours) == len(theirs)
        for pair in zip(ours, theirs):
            assert_same(*pair)
    elif theirs is None:
        assert ours is None or np.isnan(ours).all()
    else:
        assert ours == (float(theirs) if theirs in ("Inf", "-Inf") else theirs)


@pytest.mark.parametrize("name, options, flags", [
    ("select", dict(families=["gumbel", "clayton", "t"], bootstrap=19), "--families gumbel,clayton,t --bootstrap 19"),
    ("fit", dict(family="frank", bootstrap=20.0, seed=np.int64(3)), "--family frank --bootstrap 20 --seed 3"),
    ("gof", dict(family="joe", bootstrap=19, exact=True, pairs=False, by=None), "--family joe --bootstrap 19 --exact"),
    ("margins", dict(margin={"a": ["gamma", "lomax"]}, bootstrap=0), "--margin a=gamma,lomax --bootstrap 0"),
    ("risk", dict(family="gumbel", margin="gamma", layer=["5xs5", "infxs9"], levels=np.array([0.9, 0.99]), bootstrap=0),
     "--family gumbel --margin gamma --layer 5xs5 --layer infxs9 --levels 0.9,0.99 --bootstrap 0"),
    ("kendall", dict(at=(0.1, 0.5)), "--at 0.1,0.5"),
])
def test_result_is_the_commands(frame, command, name, options, flags):
    result = getattr(fitcop, name)(frame, censored=CENSORED, quiet=True, **options)
    expected = command(f"{name} {PLAIN} {flags}")
    assert_same(result.json, expected)
    assert result.data["n"] == result["data"]["n"] == 120
    assert f"{result}\n" == result.text == command(f"{name} {PLAIN} {flags}", "text")
    if name != "select":
        Path("expected.csv").write_text(command(f"{name} {PLAIN} {flags}", "csv"), encoding="utf-8")
        table = pd.read_csv("expected.csv", float_precision="round_trip")
        assert list(result.table) == list(table)
        for column in table.select_dtypes("number"):
            np.testing.assert_array_equal(result.table[column].astype(float), table[column])

    copy = pickle.loads(pickle.dumps(result))
    assert (copy.text, copy.best, copy.verdict) == (result.text, result.best, result.verdict)
    assert copy.table.equals(result.table)
    assert ("data:image/png" in copy._repr_html_()) == (name != "kendall")


def test_all_kinds_of_model_are_ranked_as_printed():
    result = fitcop.select("dataset:danish", families=["gumbel", "gaussian", "clayton"], bootstrap=0, kind="none",
                           quiet=True)
    printed = re.findall(r"^\d +(\S+)", result.text, re.MULTILINE)
    assert list(result.table["family"]) == printed and printed[0] == result.best == "gaussian"
    assert result.table["p_combined"].isna().all() and not result.pictures


def test_models(frame, command):
    fitted = fitcop.fit(frame, "gumbel", censored=CENSORED, bootstrap=0)
    fitted.save("ours.json")
    command(f"fit {PLAIN} --family gumbel --bootstrap 0 --save theirs.json")
    assert Path("ours.json").read_bytes() == Path("theirs.json").read_bytes()
    loaded = fitcop.load(Path("ours.json"))
    assert loaded == fitted.model == pickle.loads(pickle.dumps(loaded)) and loaded.columns == ["a", "b"]

    lines = command("sample --model theirs.json -n 50", "csv").splitlines()
    for model in (fitted, loaded, "ours.json"):
        assert fitcop.sample(model, 50).values.tolist() == [list(map(float, line.split(","))) for line in lines[1:]]
    assert fitcop.describe(loaded).tau == pytest.approx(1 - 1 / fitted.fit["params"][0])

    tested = fitcop.gof(frame, model=loaded, censored=CENSORED, bootstrap=19, quiet=True)
    assert tested.model == loaded
    fixed = fitcop.gof(frame[:60], model="ours.json", fixed=True, censored=CENSORED, bootstrap=19, quiet=True)
    assert fixed.model == loaded and fixed.fit["params"] == fitted.fit["params"]

    priced = fitcop.risk(fitted, margin="exponential(1)", save="joint.json")
    assert priced.mean["value"] == pytest.approx(2) and priced.best == "gumbel" and priced.verdict == priced.summary
    assert fitcop.risk(fitcop.load("joint.json")).levels[0]["var"]["value"] == priced.levels[0]["var"]["value"]


@pytest.mark.parametrize("options", [dict(family="t"), dict(family="joe-180"), dict(tree="(1, frank(2; 2, 3))")])
def test_the_model_of_a_test_is_the_one_that_was_tested(options):
    earlier, later = (fitcop.sample(tree="gumbel(1.5; 1, gumbel(3; 2, 3))", n=80, seed=seed) for seed in (1, 2))
    model = fitcop.fit(earlier, **options, bootstrap=0, quiet=True).model
    tested = fitcop.gof(later, model=model, bootstrap=19, quiet=True)
    assert fitcop.describe(tested, quiet=True).params == tested.fit["params"]


@pytest.mark.parametrize("wrap", [np.asarray, list, pd.Series, lambda values: pd.Series(values, name="paid")])
def test_risk_takes_one_column(wrap):
    paid = np.random.default_rng(1).lognormal(size=200)
    result = fitcop.risk(wrap(paid), levels=0.9, layer="2xs1", quiet=True)
    worst = np.sort(paid)[-20:].mean()
    assert result.observed_mean == pytest.approx(paid.mean())
    assert result.layers[0]["observed"] == pytest.approx(np.clip(paid - 1, 0, 2).mean())
    assert list(result.table.query("measure == 'tvar'")["observed"]) == pytest.approx([worst])
    assert list(result.pictures) == ["exceedance.png"]

    result.save("one.json")
    model = fitcop.load("one.json")
    assert "one margin" in repr(model) and list(fitcop.sample(model, 3)) == result.columns
    assert fitcop.risk(model, levels=0.9).levels[0]["tvar"]["value"] == result.levels[0]["tvar"]["value"]


def test_risk_of_one_given_margin():
    result = fitcop.risk(dim=1, margin="exponential(1)", levels=0.9, kind="none")
    assert result.levels[0]["tvar"]["value"] == pytest.approx(1 + math.log(10))
    assert result.levels[0]["of_sum"] is None and math.isnan(result.observed_mean)


def test_risk_joins_unpaired_columns_of_different_lengths():
    rng = np.random.default_rng(1)
    lines = {"a": rng.lognormal(size=300), "b": pd.Series(rng.lognormal(size=100), index=range(500, 600))}
    result = fitcop.risk(lines, unpaired=True, family="gumbel", tau=0.3, kind="none", quiet=True)
    assert result.observed_means == pytest.approx([lines["a"].mean(), lines["b"].mean()])
    assert [each["model"] for each in result.dependence] == ["independence", "fitted", "comonotone"]
    with pytest.raises(fitcop.FitcopUsageError, match="`unpaired` needs one in full"):
        fitcop.risk(lines, unpaired=True)


def test_evaluate_and_describe_give_closed_forms():
    clayton = dict(family="clayton", params=1)
    assert fitcop.evaluate("cdf", **clayton, at=[0.5, 0.5]).values == pytest.approx([1 / 3])
    assert fitcop.evaluate("cdf", **clayton, points=[[0.5, 1], [0.25, 0.5]]).values == pytest.approx([0.5, 0.2])
    assert fitcop.evaluate("psi", **clayton, points=np.arange(20)).values == pytest.approx(1 / np.arange(1, 21))
    assert fitcop.evaluate("psi-inverse", **clayton, at=0).values == [math.inf]
    assert fitcop.evaluate("exceedance", **clayton, above={1: 0.5}, given={2: 0.5}).values == pytest.approx([2 / 3])
    assert fitcop.describe(family="clayton", params=[-0.5]).tau == pytest.approx(-1 / 3)
    assert fitcop.describe(**clayton).table["max_dim"][0] == math.inf


def test_dataset_and_workbook(frame, command):
    loss = fitcop.dataset("loss")
    assert loss.shape == (1500, 3) and loss["censored"].sum() == 34
    with pd.ExcelWriter("-book.xlsx") as book:
        loss[:50].to_excel(book, sheet_name="other", index=False)
        frame[["a", "b"]].to_excel(book, sheet_name="mine", index=False)
    assert fitcop.kendall(Path("-book.xlsx"), sheet="mine").tau == command("kendall plain.csv --columns a,b")["tau"]


def test_batch_with_a_group_that_fails(frame):
    frame["year"] = [2020] * 60 + [2021] * 59 + [2022]
    options = dict(censored=CENSORED, families=["gumbel", "gaussian"], bootstrap=0)
    with pytest.warns(fitcop.FitcopWarning) as caught:
        batch = pickle.loads(pickle.dumps(fitcop.select(frame, by="year", kind="scatter", **options)))
    assert any("2022: too few rows" in str(each.message) for each in caught)
    alone = fitcop.select(frame[:60], kind="none", **options)
    assert list(batch.groups) == [2020, 2021, 2022] and list(batch.table["group"]) == [2020, 2020, 2021, 2021, 2022]
    assert batch.best[2020] == alone.best and list(batch[2020].table["bic"]) == list(alone.table["bic"])
    assert alone.verdict in repr(batch[2020]) and list(batch[2021].pictures) == ["scatter.png"]
    assert batch.best[2022] is None and "too few rows" in batch.verdict[2022]
    with pytest.raises(ValueError, match="no model"):
        batch[2020].save("model.json")
    with pytest.raises(fitcop.FitcopError, match="too few rows"):
        fitcop.kendall(frame[118:], by="year", columns=["a", "b"])


def test_batch_of_files_is_stored_and_resumed(frame):
    frame.to_csv("second.csv", index=False)
    options = dict(censored=CENSORED, families="gumbel", bootstrap=0, out=Path("out"), kind=["scatter"])
    first = fitcop.select(["plain.csv", "second.csv"], **options)
    again = fitcop.select(["plain.csv", "second.csv"], **options, resume=True)
    assert len(first.groups) == 2 and again.table.equals(first.table) and Path("out/index.html").exists()
    assert all(list(group.pictures) == ["scatter.png"] for group in again.groups.values())


def test_a_column_without_a_margin_loses_no_other(frame):
    with pytest.warns(fitcop.FitcopWarning):
        result = fitcop.margins(frame.assign(b=0), columns=["a", "b"], margin="gamma", bootstrap=0, kind="none")
    assert result.best == {"a": "gamma", "b": None}


def test_margins_has_the_averaged_fit_beside_the_families(frame):
    result = fitcop.margins(frame, columns=["a"], bootstrap=0, kind="thresholds")
    averaged = result.margins[0]["averaged"]
    assert sum(tail["weight"] for tail in averaged["tails"]) == pytest.approx(1)
    assert set(result.table["averaged_q995"]) == {averaged["q995"]} and "averaged" not in set(result.table["family"])
    assert list(result.pictures) == ["thresholds.png"]


def test_pictures(frame, monkeypatch):
    options = dict(censored=CENSORED, families="gumbel", bootstrap=0, out="out", quiet=True)
    result = fitcop.select(frame, kind=["scatter", "lambda"], **options)
    assert result.pictures["scatter.png"] == Path("out/scatter.png").read_bytes()
    assert len(result.plot().axes) == 2 and len(result.plot("lambda").axes) == 1
    with pytest.raises(ValueError, match="choose from lambda, scatter"):
        result.plot("pie")
    assert list(fitcop.select(frame, kind="tails", **options).pictures) == ["tails.png"]  # not the earlier run's

    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    with pytest.raises(fitcop.FitcopError, match="needs matplotlib"):
        result.plot()


@pytest.mark.filterwarnings("ignore::fitcop.FitcopWarning")
def test_the_manual():
    page = (Path(__file__).parents[2] / "docs" / "python.md").read_text(encoding="utf-8")
    names = {}
    exec("\n".join(re.findall(r"^```python\n(.*?)^```", page, re.MULTILINE | re.DOTALL)), names)
    assert names["draws"].shape == (1000, 2) and len(names["batch"].groups) == 3


@pytest.mark.filterwarnings("ignore::fitcop.FitcopWarning")
def test_the_tutorial(capsys):
    docs = Path(__file__).parents[2] / "docs"
    Path("claims.xlsx").write_bytes((docs / "tutorial" / "claims.xlsx").read_bytes())
    page = (docs / "tutorial.md").read_text(encoding="utf-8")
    exec("\n".join(re.findall(r"^```python\n(.*?)^```", page, re.MULTILINE | re.DOTALL)), {})
    printed = capsys.readouterr()
    assert "note: made 2000 rows and 2 columns of 3617 lines" in printed.err
    assert re.findall(r"^Shops +800 +gumbel .*", page, re.MULTILINE)[-1] in printed.out
