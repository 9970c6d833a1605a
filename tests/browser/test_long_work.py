"""One visitor must not harm another."""

from benchmarks.saved_plants import of_log, saved


def test_one_visitor_clicks_away_from_a_large_plan_while_anothers_finishes(
    start_server, new_screen, tmp_path
):
    queries = [saved(tmp_path / "data", of_log(20 * groups, groups)) for groups in (2000, 500)]
    url = start_server().url
    leaving, staying = new_screen(url), new_screen(url)
    for screen, query in zip((leaving, staying), queries, strict=True):
        screen.open(f"share{query}")
    for screen in (leaving, staying):
        screen.page.get_by_test_id("stSidebarNav").get_by_role("link", name="Parts and decisions").click()
    leaving.expect("Making the plan")
    leaving.follow("Save and report")
    leaving.expect_no("Making the plan")
    staying.expect("of 500 parts")
