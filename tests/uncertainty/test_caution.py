import pickle

from hypothesis import given
from hypothesis import strategies as st

from cfdpipe.uncertainty.caution import FIRST_FEW, Caution, merged, ranked, shortlist

ERRS = st.sampled_from(["low", "either", "high", "neither"])
FACTS = st.lists(st.tuples(ERRS, st.none() | st.floats(0, 1), st.booleans()), max_size=12)


def test_cautions_are_ranked_by_harm():
    in_order = [
        Caution("unfit", unfit=True),
        Caution("much too low", errs="low", size=0.6),
        "of unknown size",
        Caution("a little too low", errs="low", size=0.02),
        Caution("much too high", errs="high", size=0.9),
        Caution("the method's", errs="low", size=0.9, general=True),
    ]
    assert ranked([*reversed(in_order), *in_order]) == in_order


@given(FACTS)
def test_the_terminal_hides_nothing_that_may_make_a_load_too_low(facts):
    found = ranked(
        Caution(f"<{number}>", errs=errs, size=size, general=general)
        for number, (errs, size, general) in enumerate(facts)
    )
    text = "\n".join(shortlist(found, "The report"))
    hidden = [caution for caution in found if caution not in text]
    own = [caution for caution in found if not caution.general]
    assert hidden == [caution for caution in own[FIRST_FEW:] if caution.errs in ("high", "neither")]
    assert (f"The report has {len(hidden)} more" in text) == bool(hidden)


def test_of_several_runs_the_worst_is_told_and_the_others_are_named():
    runs = {"a": 0.1, "b": 0.3, "c": 0.2}
    found = [Caution(f"{run} swings.", "", "oscillation", size=runs[run], run=run) for run in runs]
    (told,) = merged(found)
    assert (told, told.size) == ("b swings. The like holds for c, a.", 0.3)


def test_a_caution_keeps_its_facts_in_another_process():
    caution = Caution("It is low.", "Raise it.", "drum", "low", 0.2)
    assert pickle.loads(pickle.dumps(caution)).as_dict() == caution.as_dict()
