from bot.memory.items import STEPS
from bot.store.memory import CHECKS
from tests.support.clinic import patient, usual
from tests.support.console import signed_in


def test_the_scores_and_their_trend_are_on_her_page(clinic):
    clinic.enrol([*usual("memory"), patient("p2", "Taro", "+12025550105")])
    with clinic.bot.care() as care:
        for steps, score in ((STEPS, 12), (STEPS[:2], None), (STEPS[:7], 8)):
            marks = dict.fromkeys(steps, True)
            CHECKS.add(care.db, patient="p1", at=care.now, channel="voice", marks=marks, score=score)
    desk = signed_in(clinic)
    desk.get("/patients/p1")
    assert desk.text("#memory tbody tr:first-child").endswith("Call 8/12 -4 3/3 3/3 2/6")
    assert "Not finished" in desk.text("#memory") and "not validated" in desk.text("#memory")
    desk.get("/patients/p2")
    assert desk.text("#memory") == ""
