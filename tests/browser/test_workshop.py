def test_a_trainee_takes_a_lesson_and_the_exercise_and_looks_up_a_term(screen):
    screen.open("workshop")
    screen.expect_chart("Weibull plot")
    screen.pick("The old one")
    screen.expect("Not quite.")
    screen.slide("Shape", -2)
    screen.expect("27% for the new part and 4.8% for the old one")

    screen.refresh()
    screen.expect("27% for the new part and 4.8% for the old one")

    screen.click("Next")
    screen.expect("seals")
    screen.select("Lesson", "Exercise")
    screen.page.get_by_label("Your interval").fill("4000")
    screen.click("Show the truth")
    screen.expect("shape 2.1 and scale 4,100 hours")
    screen.expect_chart("More records narrow the band")

    screen.follow("Glossary")
    screen.fill("Find a term", "b10")
    screen.expect("The age by which 10% of units have failed.")
    screen.expect_no("Pareto")

    screen.follow("Workshop")
    screen.select("Lesson", "1 Weibull plot")
    screen.expect("27% for the new part")
    assert "Saved" not in screen.page.get_by_test_id("stSidebar").inner_text()
