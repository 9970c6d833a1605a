from pmcore.plant.examples import first_example


def press(app, label):
    return next(button for button in app.button if button.label.replace("\\", "") == label).click().run()


def test_an_example_opens_on_its_answer_and_keeps_other_work(visit, words):
    study = first_example().changed("simulation.seed", 77)
    app = press(visit("start", study), "O-rings")
    assert "Optimum: 642 hours" in words(app)
    assert app.session_state["study"].simulation.seed == 77


def test_a_question_opens_the_form_that_answers_it(visit, words):
    assert "Enter the number of failures" in words(press(visit("start"), "Enter a count"))
    assert "by the end date" in words(press(visit("start"), "Set an end date"))
