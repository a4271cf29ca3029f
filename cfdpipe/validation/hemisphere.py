"""Everything published that a hemisphere on the ground can be scored against."""

from dataclasses import dataclass

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.pressure.result import Result
from cfdpipe.reference.tables import Origin, reference_origin, reference_table
from cfdpipe.validation.scores import Scores, score

MERIDIANS = {"iso": "ISO, Code 400", "russia": "Russian code", "fluent_2017": "2017 k-epsilon run"}
MAHER = Origin("Maher (1965), quoted second-hand as about +0.6 and -1.0", "measured")
MAHER_EXTREMES = (0.6, -1.0)
NO_CURVES = "Cheng and Fu's (2010) measured curves for hemispheres are not included with cfdpipe."
CURVES_NOT_INCLUDED = (
    f"{NO_CURVES} To compare with one, save it as a file of angle and Cp, list it in config.yaml "
    "under `studies.validation.measurements`, and run `snakemake validation`."
)
SCORE_HEADER = ("Points", "RMS", "Largest error", "Bias", "Hit rate")


@dataclass(frozen=True)
class Comparison:
    name: str
    origin: Origin
    scores: Scores


def published_meridians() -> tuple[Floats, dict[str, Floats]]:
    """alpha, and Cp by the name and kind of its source."""
    table = reference_table("hemisphere_meridians")
    return table["alpha"], {
        f"{name} ({reference_origin('hemisphere_meridians', key).kind})": table[key]
        for key, name in MERIDIANS.items()
    }


def compare_hemisphere(result: Result) -> list[Comparison]:
    table, summary = reference_table("hemisphere_meridians"), result.summary
    ours = result.meridian[table["alpha"].astype(int)]
    proposed = reference_table("proposed_table_2017")
    row = np.flatnonzero((proposed["rise_ratio"] == 0.5) & (proposed["drum_ratio"] == 0))[0]
    extremes = result.meridian.max(), result.meridian.min()
    return [
        *(
            Comparison(name, reference_origin("hemisphere_meridians", key), score(ours, table[key]))
            for key, name in MERIDIANS.items()
        ),
        Comparison(
            "2017 table, A, B and C",
            reference_origin("proposed_table_2017"),
            score(
                [summary.figure(point) for point in "ABC"],
                [proposed[point][row] for point in "ABC"],
            ),
        ),
        Comparison("Maher, maximum and minimum", MAHER, score(extremes, MAHER_EXTREMES)),
    ]


def score_cells(scores: Scores) -> list[float]:
    """In the order of SCORE_HEADER."""
    figures = (scores.rms, scores.max_error, scores.bias, scores.hit_rate)
    return [scores.count, *(round(figure, 3) for figure in figures)]
