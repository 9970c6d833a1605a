from pathlib import Path

SAVED = Path(__file__).parents[1] / "reference" / "saved_files"


def test_an_open_question_is_asked_answered_and_can_be_changed(screen):
    screen.open("data")
    screen.pick("A file")
    screen.upload(SAVED / "ask_status_0_1.csv")
    screen.expect('What does "1" mean?')
    screen.click('"1" is a failure')
    screen.expect_no('What does "1" mean?')

    screen.expand("How the file was understood")
    screen.expect("13 failures and 5 suspensions")
    screen.fill("Leave out these rows", "2, 4")
    screen.expect("13 failures and 3 suspensions")
    screen.click("Forget my answers")
    screen.expect('What does "1" mean?')
