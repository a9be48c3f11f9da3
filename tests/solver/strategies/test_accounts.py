"""The rule that divides the work, and the rule for when to build."""

import logging

import pytest
from driver import posted
from hard_models import pigeons

from fzn_backend import solve
from fzn_backend.base import tuning
from fzn_backend.posting.encoder import FALSE
from fzn_backend.solver.strategies.accounts import Account, parts
from fzn_backend.solver.strategies.specialist import MOST_REFUSALS, Specialist
from fzn_backend.solver.worker.strategy import UnsuitedError

NOW = 10**8


def account(share=1.0, promise=0.0, building_work=0):
    strategy = Specialist(posted(pigeons(3)))
    strategy.promise, strategy.building_work = lambda: promise, building_work
    return Account(strategy, share)


def improved(gain, at):
    improver = account()
    improver.improving.record(gain, NOW // 10, 1)
    improver.improved_at = at
    return improver


def test_without_claims_the_work_goes_by_shares():
    assert parts([account(1), account(3)], NOW, False) == [0.25, 0.75]


def test_claims_never_take_all_the_work_and_their_order_does_not_matter():
    accounts = [account(), *(account(promise=promise) for promise in (1, 0.5, 1, 1, 1, 1))]
    divided = parts(accounts, NOW, False)
    assert sum(divided) == pytest.approx(1)
    assert divided[0] == pytest.approx((1 - tuning.MOST_CLAIMED) / len(accounts))
    assert divided[0] < divided[2] < divided[1] == divided[-1]
    assert parts(accounts[::-1], NOW, False) == pytest.approx(divided[::-1])


def test_the_faster_improver_gets_more_until_its_solution_is_old():
    idle, slow, fast = parts([account(), improved(0.01, NOW), improved(0.03, NOW)], NOW, False)
    assert idle < slow < 0.5 < fast
    assert parts([account(), improved(0.03, NOW // 100)], NOW, False) == pytest.approx([0.5, 0.5], abs=0.05)


def test_bounds_claim_work_only_if_they_may_close_the_gap():
    crawling, closing = account(), account()
    crawling.bounding.record(0.001, NOW, 1)
    closing.bounding.record(0.5, NOW, 1)
    assert parts([account(), crawling], NOW, False) == pytest.approx([0.5, 0.5], abs=0.01)
    assert parts([account(), closing], NOW, False)[1] > tuning.MOST_CLAIMED


def test_a_building_waits_for_search_and_for_earlier_buildings_unless_it_has_promise():
    plain, promising = (account(promise=promise, building_work=1000) for promise in (0, 1))
    assert [plain.may_build(now, built, 0) for now, built in ((1000, 0), (10**5, 0), (10**5, 10**5))] == [0, 1, 0]
    assert promising.may_build(1, 10**5, 0)


def test_a_dear_building_waits_while_search_is_closing_the_gap_unless_it_is_sure():
    hopeful, sure = (account(promise=promise, building_work=10**9) for promise in (0.9, 1))
    assert [hopeful.may_build(10**10, 0, calm) for calm in (10**6, 10**9)] == [False, True]
    assert sure.may_build(1, 0, 0)


def test_a_specialist_whose_proposals_are_refused_stops():
    strategy = Specialist(posted(pigeons(5)))
    assert not any(strategy.propose([FALSE]) for _ in range(MOST_REFUSALS - 1))
    with pytest.raises(UnsuitedError, match="says more"):
        strategy.propose([FALSE])


def test_the_log_says_why_a_strategy_stays_out(caplog):
    with caplog.at_level(logging.INFO, "sber"):
        solve(pigeons(8), free_search=True, verbose=True)
    assert "BinFilling (there are no bins)" in caplog.text
