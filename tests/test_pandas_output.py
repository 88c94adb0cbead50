"""scikit-learn's pandas and polars output change the containers of `transform`, and no value."""

import pickle
from functools import cache

import numpy as np
import pandas as pd
import pytest
import sklearn
from sklearn.compose import make_column_transformer
from sklearn.decomposition import PCA
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, KBinsDiscretizer, StandardScaler

import ipypursuit as ip
from ipypursuit.data.prepare.recipe import STEPS
from ipypursuit.panels.shell.tabs import TABS

WINE = ip.datasets.load_wine().iloc[::3].rename(index="wine {}".format)
X, Y = WINE.drop(columns="cultivar").iloc[:, :6], WINE["cultivar"]
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
containers = pytest.mark.parametrize("container", ["pandas", "polars"])

TRANSFORMERS = {
    "guided": lambda: ip.GuidedProjections(5),
    "multiscale": lambda: ip.MultiscalePCA(scale=(0, 0.4)),
    "pursuit": lambda: ip.ProjectionPursuit(index="lda", n_runs=2),
    "survey": lambda: ip.Survey(2),
}


def library_of(table):
    return type(table).__module__.split(".")[0]


def search():
    return ip.ProjectionPursuit(n_runs=2)


def there_and_back():
    model = ip.MultiscalePCA()
    return model.inverse_transform(model.fit_transform(X))


def prepared_by(recipe):
    data = ip.Dataset(X, prepare=recipe)
    return np.vstack([data.X, data.prepared(X[:3])])


def bins():
    return KBinsDiscretizer(3, strategy="uniform")  # its output is sparse


CALLS = {
    "remoteness": lambda: ip.GuidedProjections(5).fit(X).remoteness(X),
    "distances": lambda: ip.GuidedProjections(5).fit(X).distances(X),
    "scan_q": lambda: ip.scan_q(X, qs=[3, 5]),
    "scan_q with labels": lambda: ip.scan_q(X, Y.mask(X["alcohol"] > 14), qs=[3, 5]),
    "inverse_transform": there_and_back,
    "map": lambda: ip.ScaleMap().fit(X).at((0, 0.5)).transform(X),
    "second run": lambda: search().fit(X).transform(X, run=1),
    "combine": lambda: ip.combine(search().fit(X)).transform(X),
    "outliers": lambda: ip.PursuitOutliers(n_runs=3).fit(X).score_samples(X),
    "explain": lambda: ip.PursuitOutliers(n_runs=3).fit(X).explain(0),
    "holdout_test": lambda: ip.holdout_test(search(), X).transform(X),
    "permutation_test": lambda: ip.permutation_test(search(), X, n_permutations=2).null_values,
    "tour": lambda: ip.Tour.guided(X, n_runs=2).transform(X),
    "survey view": lambda: ip.Survey(2, prepare=PCA(3)).fit(X, Y).views_[0].transform(X),
    "gamma": lambda: ip.metrics.gamma(ip.GuidedProjections(5).fit_transform(X), Y),
    "silhouette": lambda: ip.metrics.silhouette(ip.MultiscalePCA().fit_transform(X), Y),
    "index_value": lambda: ip.index_value("holes", ip.MultiscalePCA().fit_transform(X)),
    "steps": lambda: [prepared_by(step) for step in ("auto", *STEPS)],
    "transformers": lambda: prepared_by([StandardScaler(), PCA(3), ip.MultiscalePCA()]),
    "function": lambda: prepared_by(make_pipeline(FunctionTransformer(np.log), StandardScaler())),
    "sparse transformer": lambda: prepared_by({"alcohol": bins()}),
}


@containers
@pytest.mark.parametrize("name", CALLS)
def test_every_function_gives_the_same_values(name, container):
    expected = CALLS[name]()
    with sklearn.config_context(transform_output=container):
        np.testing.assert_allclose(np.asarray(CALLS[name]()), expected, atol=1e-8)


@containers
@pytest.mark.parametrize("name", TRANSFORMERS)
def test_a_transformer_gives_the_container_alone_and_in_a_pipeline(name, container):
    for make in (TRANSFORMERS[name], lambda: make_pipeline(StandardScaler(), TRANSFORMERS[name]())):
        expected, model = make().fit_transform(X, Y), make().set_output(transform=container)
        results = [model.fit_transform(X, Y), pickle.loads(pickle.dumps(model)).transform(X)]
        with sklearn.config_context(transform_output=container):
            results.append(make().fit(X, Y).transform(X))
        for result in results:
            assert library_of(result) == container
            assert list(result.columns) == list(model.get_feature_names_out())
            assert container == "polars" or result.index.equals(X.index)
            np.testing.assert_allclose(result.to_numpy(), expected, atol=1e-6)


@containers
def test_the_other_methods_of_a_model_with_its_own_output_give_arrays(container):
    plain = ip.GuidedProjections(5).fit(X)
    model = ip.GuidedProjections(5).set_output(transform=container).fit(X)
    assert np.array_equal(model.remoteness(X), plain.remoteness(X))


@containers
def test_detectors_and_maps_end_a_pipeline(container):
    def ending_in(model):
        return make_pipeline(StandardScaler(), ip.MultiscalePCA(4), model)

    for make, read in [
        (lambda: ip.PursuitOutliers(n_runs=3), lambda fitted: fitted.score_samples(X)),
        (ip.ScaleMap, lambda fitted: fitted[-1].table_),
    ]:
        given = ending_in(make()).set_output(transform=container).fit(X)
        np.testing.assert_allclose(read(given), read(ending_in(make()).fit(X)), atol=1e-5)


@containers
@pytest.mark.parametrize("name", ["guided", "multiscale"])
@pytest.mark.slow
def test_a_dask_array_stays_lazy(name, container):
    rows = pytest.importorskip("dask.array").from_array(X.to_numpy(), chunks=20)
    model = TRANSFORMERS[name]().fit(X.to_numpy())
    expected = model.transform(X.to_numpy())
    result = model.set_output(transform=container).transform(rows)
    np.testing.assert_allclose(result.compute(), expected, atol=1e-8)


@containers
def test_a_panels_model_takes_one_row_as_a_series(container):
    panel = ip.ScalesPanel(X)
    model = panel.model
    panel.jobs.settle()
    panel.close()
    with sklearn.config_context(transform_output=container):
        result = model.transform(X.iloc[4])
    np.testing.assert_allclose(result.to_numpy(), model.transform(X)[[4]])


def test_a_step_that_needs_pandas_output_keeps_it_for_new_rows():
    by_name = make_column_transformer((PCA(1), ["alcohol", "ash"]))
    with sklearn.config_context(transform_output="pandas"):
        data = ip.Dataset(X, prepare=make_pipeline(StandardScaler(), by_name))
    # The setting belongs to one thread, and the tabs work on others.
    np.testing.assert_allclose(data.prepared(X), data.X)


@cache
def everything_in_an_explorer(opener, container):
    before = sklearn.get_config()["transform_output"]
    sklearn.set_config(transform_output=container)
    try:
        app = getattr(ip, opener)(X.assign(cultivar=Y), color="cultivar")
        app.outliers.n_runs = app.directions.n_runs = app.tour.n_runs = app.context.n_runs = 3
        found = {}
        for name in TABS:
            panel = app.panel(name)
            model = panel.model
            panel.jobs.settle()
            assert not panel.status.widget.is_problem, panel.status.widget.message
            rows = getattr(model, "transform", None) or model.score_samples
            names = {"df": app.data.source}
            exec(panel.code(), names)
            again = names["panel"].model
            names["panel"].jobs.settle()
            names["panel"].close()
            found[name] = np.asarray(rows(app.data.X))
            np.testing.assert_allclose(getattr(again, rows.__name__)(app.data.X), found[name])
            drawn = [line for axes in panel.to_figure().axes for line in axes.collections]
            found[f"{name} figure"] = np.vstack([one.get_offsets() for one in drawn])
        app.close()
        return found
    finally:
        sklearn.set_config(transform_output=before)


@containers
@pytest.mark.parametrize("opener", ["explore", "discover"])
@pytest.mark.slow
def test_every_tab_its_figure_and_its_code_give_the_same_values(opener, container):
    expected = everything_in_an_explorer(opener, "default")
    for name, values in everything_in_an_explorer(opener, container).items():
        np.testing.assert_allclose(values, expected[name], err_msg=name)


def test_output_as_a_table_can_be_explored():
    scores = ip.MultiscalePCA().set_output(transform="pandas").fit_transform(X)
    data = ip.Dataset(pd.concat([scores, Y], axis=1), color="cultivar")
    assert data.columns == ["multiscalepca0", "multiscalepca1"]
    assert data.row_labels.equals(X.index)
