import re
from pathlib import Path

import pytest

from bot.plans import BadPlan, load_plans
from tests.support.clinic import usual

DOCS = (Path(__file__).parents[2] / "docs" / "care-plans.md").read_text()
EXAMPLES = dict(re.findall(r"```toml\n# (\S+)\n(.*?)```", DOCS, re.DOTALL))
OWN = 'asks = "yes-no"\ntimes = ["08:00"]\n[words.en]\nname = "walk"\nquestion = "Walked? 1 yes, 2 no"\n'


@pytest.fixture
def documented(clinic, tmp_path):
    for name, text in EXAMPLES.items():
        (tmp_path / name).write_text(text)
    return clinic.open(plans=load_plans(tmp_path))


def test_the_built_in_times():
    times = {name: [f"{at:%H:%M}" for at in plan.times] for name, plan in load_plans().items()}
    wanted = {
        "weight": ["07:30"],
        "blood-pressure": ["08:00", "20:00"],
        "medication": ["09:00"],
        "check-in": ["10:00"],
    }
    assert wanted.items() <= times.items()


def test_a_clinics_own_number(documented):
    documented.enrol(usual("pain")).play("""
        14:00 Hana < How bad is your pain
              Hana > 6
              Hana < Saved: pain 6
        +1 14:00 Hana < How bad
              Hana > 9
              Hana < pain 9...Are you all right?
    """)
    assert documented.readings() == [("p1", "pain", {"value": 6}), ("p1", "pain", {"value": 9})]


def test_a_clinics_own_yes_or_no_on_some_days(documented):
    documented.enrol(usual("ankles")).play("""
        +2 11:00 Hana < ankles more swollen
                 Hana > 1
                 Hana < swollen ankles - yes
    """)
    assert [alert.level for alert in documented.alerts()] == ["notice"]


def test_a_built_in_plan_is_changed_only_where_the_file_says(documented):
    plan = documented.bot.site.plans["blood-pressure"]
    assert (
        len(plan.times),
        plan.limits["systolic"]["mean_from"],
        plan.limits["systolic"]["severe_from"],
    ) == (1, 130, 180)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("asks = ", "Invalid value"),
        ('time = ["08:00"]\n' + OWN, 'unknown setting "time"; did you mean "times"'),
        (OWN.replace("yes-no", "wieght"), 'did you mean "weight"'),
        (OWN.replace("08:00", "8 am"), "not a time of day"),
        (OWN.replace('["08:00"]', '"08:00"'), "times must be a list"),
        (OWN.replace('["08:00"]', "[]"), "never asked"),
        ('days = ["monday"]\n' + OWN, 'did you mean "mon"'),
        ('if_no = "alert"\n' + OWN, "unknown value of if_no"),
        ('repeat_after = "30"\n' + OWN, "repeat_after must be a number"),
        ("repeat_after = 90\n" + OWN, "under missed_after"),
        ("day_of_month = 31\n" + OWN, "from 1 to 28"),
        (OWN.replace("question", "qestion"), 'did you mean "question"'),
        (OWN.partition("question")[0], "needs a question"),
        (OWN.replace("words.en", "words.xx"), "unknown language"),
        (OWN + "[limits.value]\nsevere_from = 1", "no number to set limits on"),
        (OWN.replace("yes-no", "number"), r"needs a \[number\] table"),
        (OWN.replace("yes-no", "weight") + "[limits.lb]\nsevere_from = 1", 'unknown part "lb"'),
        (OWN.replace("yes-no", "weight") + "[limits.kg]\nsevere_above = 1", "unknown limit"),
        (OWN.replace("yes-no", "weight") + "[limits.kg]\nsevere_from = 1\nsevere_to = 2", "low limit"),
        ("limits = 3\n" + OWN, "limits must be a table"),
    ],
)
def test_a_mistake_is_named_with_its_file(tmp_path, text, fault):
    (tmp_path / "walk.toml").write_text(text)
    with pytest.raises(BadPlan, match=f"walk.toml: .*{fault}"):
        load_plans(tmp_path)
