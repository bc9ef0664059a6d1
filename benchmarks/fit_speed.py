"""Default fits against SurPyval's and pysrat's, side by side."""

import warnings

import numpy as np
import pysrat.nhpp.models
from _timing import best_times
from forecast_table import RSRAT
from pysrat.data import NHPPData
from surpyval import recurrent

import sksrgm
from sksrgm.datasets import fetch_dataset


def against_surpyval(data):
    intervals, counts = np.c_[data.t - 1, data.t], np.diff(data.y, prepend=0)
    ours, theirs = best_times(
        lambda: sksrgm.GoelOkumoto(loss=data.loss).fit(data.t, data.y),
        lambda: recurrent.GoelOkumoto.fit(x=intervals, n=counts, c=np.full(len(counts), 2)),
        repeat=50,
    )
    print(
        f"Goel-Okumoto: {1e3 * ours:.2f} ms, SurPyval {1e3 * theirs:.1f} ms, {theirs / ours:.1f}x"
    )


def in_pysrat_form(data):
    lengths, counts = np.diff(data.t, prepend=0), np.diff(data.y, prepend=0).astype(int)
    if data.kind == "counts":
        return NHPPData.from_intervals(intervals=lengths, counts=counts)
    return NHPPData.from_intervals(intervals=lengths, counts=0 * counts, on_boundary=counts)


def against_pysrat(logs):
    models = [getattr(pysrat.nhpp.models, name) for name in pysrat.nhpp.models.__all__[1:]]
    assert len(models) == len(RSRAT)
    converted = [in_pysrat_form(data) for data in logs]
    ours, theirs = best_times(
        lambda: [getattr(sksrgm, name)(loss=d.loss).fit(d.t, d.y) for name in RSRAT for d in logs],
        lambda: [model().fit(data) for model in models for data in converted],
    )
    print(f"11 models on two series: {ours:.3f} s, pysrat {theirs:.3f} s, {theirs / ours:.1f}x")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    against_surpyval(fetch_dataset("tohma_111"))
    against_pysrat([fetch_dataset("tohma_111"), fetch_dataset("musa_sys1")])
