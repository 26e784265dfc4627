import pytest

from workbench.tables.events import default_event


@pytest.mark.parametrize(
    ("event", "negated"),
    [
        ("Asthma", "No asthma"),
        ("Asthma", "NoAsthma"),
        ("asthma", "no_asthma"),
        ("asthma", "noasthma"),
        ("smoker", "non-smoker"),
        ("Current smoker", "Nonsmoker"),
        ("Ever smoked", "Never smoked"),
        ("recovered", "not recovered"),
        ("survived", "did not survive"),
        ("finished", "didn't finish"),
        ("employed", "unemployed"),
        ("In work", "Unemployed"),
        ("healthy", "unhealthy"),
        ("active", "inactive"),
        ("agree", "disagree"),
        ("regular", "irregular"),
        ("symptomatic", "asymptomatic"),
        ("painful", "painless"),
        ("Found", "ABSENT"),
        ("detected", "negative"),
        ("ER+", "ER-"),
        ("HIV +ve", "HIV -ve"),
        ("infected", "seronegative"),
        ("with pain", "without pain"),
        ("pain", "w/o pain"),
        ("relapse", "relapse-free"),
        ("1: Stroke", "2: No stroke"),
        ("Smoker, not daily", "Non-smoker"),
        ("non-union", "no non-union"),
        ("Befund", "ohne Befund"),
        ("yes", "no"),
    ],
)
def test_a_negated_value_is_not_the_event_in_either_order(event, negated):
    assert default_event([event, negated]) == event
    assert default_event([negated, event]) == event


@pytest.mark.parametrize(
    "values",
    [
        ("0", "1"),
        ("-1", "1"),
        ("Asia", "North America"),
        ("Canada", "United States"),
        ("graduate", "undergraduate"),
        ("broken", "intact"),
        ("Basic", "Free"),
        ("bedridden", "nonagenarian"),
        ("No. 1", "No. 2"),
        ("", "?"),
    ],
)
def test_otherwise_the_second_value_is_the_event(values):
    assert default_event(values) == values[1]


@pytest.mark.parametrize("released", [False, True])
@pytest.mark.parametrize(
    "values", [("case", "Control"), ("abnormal", "normal"), ("died", "survived")]
)
def test_a_word_for_being_well_is_not_the_event(values, released):
    assert default_event(values, released) == values[0]


@pytest.mark.parametrize(
    ("values", "event"),
    [
        (("Asthma", "No asthma"), "No asthma"),
        (("employed", "unemployed"), "unemployed"),
        (("not survived", "survived"), "not survived"),
        (("control", "none"), "control"),
    ],
)
def test_old_studies_keep_the_event_they_were_made_with(values, event):
    assert default_event(values, released=True) == event
