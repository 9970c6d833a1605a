import threading
import time

import pytest

from pmcore.errors import InputError
from pmcore.study.jobs import Jobs


@pytest.fixture
def work():
    def function(number, progress):
        function.runs.append(number)
        function.begun.set()
        while not function.finish.wait(0.002):
            progress(0.5)
        return 2 * number

    function.runs, function.begun, function.finish = [], threading.Event(), threading.Event()
    yield function
    function.finish.set()


def test_two_visitors_share_a_run_and_one_who_cancels_does_not_end_it(work):
    jobs = Jobs()
    first, second = jobs.start("a", work, 4), jobs.start("b", work, 4)
    assert jobs.start("b", work, 4) is first is second
    jobs.withdraw("a")
    work.finish.set()
    assert (second.outcome.result(10), work.runs) == (8, [4])


def test_other_inputs_end_the_earlier_run(work):
    jobs = Jobs()
    earlier = jobs.start("a", work, 1)
    work.begun.wait(10)
    later = jobs.start("a", work, 2)
    with pytest.raises(InputError, match="cancelled"):
        earlier.outcome.result(10)
    work.finish.set()
    assert later.outcome.result(10) == 4


def test_the_queue_is_bounded_and_a_cancelled_job_frees_its_place(work):
    jobs = Jobs(at_once=1, most=2, head_start=0)
    jobs.start("a", work, 1)
    work.begun.wait(10)
    jobs.start("b", work, 2)
    with pytest.raises(InputError, match="busy"):
        jobs.start("c", work, 3)
    jobs.withdraw("b")
    last = jobs.start("c", work, 3)
    work.finish.set()
    assert (last.outcome.result(10), work.runs) == (6, [1, 3])


def test_short_work_does_not_wait_for_long_work(work):
    jobs = Jobs(at_once=1, head_start=0.3)
    long = [jobs.start(claim, work, claim) for claim in (1, 2)]
    while not any(job.queued for job in long):
        time.sleep(0.01)
    assert jobs.start("c", lambda progress: progress(0.5) or "done").outcome.result(10) == "done"


def test_a_job_that_waits_for_its_turn_can_be_cancelled(work):
    jobs = Jobs(at_once=1, head_start=0)
    jobs.start("a", work, 1)
    work.begun.wait(10)
    waiting = jobs.start("b", work, 2)
    jobs.withdraw("b")
    with pytest.raises(InputError, match="cancelled"):
        waiting.outcome.result(10)


def test_bad_input_reaches_the_visitor():
    def refuse(progress):
        raise InputError("No costs.")

    with pytest.raises(InputError, match="No costs"):
        Jobs().start("a", refuse).outcome.result(10)
