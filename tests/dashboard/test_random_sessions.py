"""Two tabs on one workspace do whatever a user can, in any order, each often behind the other.

DMS_RANDOM_SESSIONS sets the number of runs, for a longer search than the suite has time for.
"""

import os
import re

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from dms_core.store import Workspace
from tests.dashboard.company import LIST, WEEKS, promise_of, sales, steering_tab, summary_of, tonnes_in
from tests.dashboard.driving import Tab

RUNS = int(os.environ.get("DMS_RANDOM_SESSIONS", "5"))
TABS = st.integers(0, 1)
#: What the other tab does after this one has drawn its page, and before it acts.
MEANWHILE = st.sampled_from(["limit", None, None, "slide", "save", "add_sales", "undo"])
LISTS = {
    "ours-v2.csv": LIST.replace("1.7", "1.2"),
    "ours.csv": LIST,
    "theirs.csv": LIST.replace("P1", "X1").replace("P2", "X2").replace("P3", "X3"),
}


def parts(work):
    return {
        "list": work.products,
        "draft": work.draft,
        "target": work.settings.target,
        "limits": work.settings.limits,
        "scenarios": work.scenarios,
        "tonnes": work.tracking.emitted_tonnes,
    }


def on_screen(tab):
    """What the Overview says of the plan, and the policies that it hands out."""
    has_plan = bool(tab.metrics)
    return tab.sidebar_text, tab.metrics, has_plan and (tab.answer, tab.download("Ordering policies"))


class TwoTabs(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        first = steering_tab()
        first.go_to("Overview")
        self.tabs, self.last = [first, first.second_tab()], first
        self.workspace = Workspace.find(first.workspace)
        self.promise, self.screen = promise_of(first), on_screen(first)
        #: Each state that Undo must lead back through, with what its Overview showed.
        self.trail = [(self.workspace.latest().work, self.screen)]
        #: Every file, list and scenario that any state has held.
        self.given = {}

    def step(self, tab, act, may_change=""):
        """One click or entry, and then all that must hold. `may_change` names the parts that it is about."""
        is_undo, before = may_change == "undo", self.workspace.latest()
        act()
        after, self.last = self.workspace.latest(), tab
        self.screen = on_screen(reloaded := Tab(workspace=self.workspace.id, cookie=self.workspace.id))
        if after != before and is_undo:
            self.trail.pop()
            assert (after.work, self.screen) == self.trail[-1]
        elif after != before:
            self.trail.append((after.work, self.screen))
        assert after.change.number - before.change.number <= 1
        if not is_undo:
            changed = {name for name, part in parts(after.work).items() if part != parts(before.work)[name]}
            assert changed <= set(may_change.split())
        if not (is_undo or "promise" in may_change):
            assert promise_of(reloaded) == self.promise
        self.promise = promise_of(reloaded)
        self.given |= {key: self.workspace.item(key) for key in after.work.item_keys - self.given.keys()}

    def arrive(self, which, title, meanwhile=None):
        tab = self.tabs[which]
        tab.go_to(title)
        if meanwhile:
            getattr(self, meanwhile)(1 - which)
        return tab

    def click(self, tab, label, may_change=""):
        if any(label in each for each in tab.buttons):
            self.step(tab, lambda: tab.click(label, nth=0), may_change)

    @rule(
        which=TABS,
        name=st.sampled_from(list(LISTS)),
        use=st.sampled_from([True, True, False]),
        meanwhile=MEANWHILE,
    )
    def upload(self, which, name, use, meanwhile):
        tab = self.arrive(which, "Products")
        sold = sales().replace("P1", "X1").replace("P2", "X2").replace("P3", "X3")
        files = {name: LISTS[name], "sold.csv": sold if name == "theirs.csv" else sales()}
        self.step(tab, lambda: tab.upload(files, "Product list"), "draft")
        assert LISTS[name].encode() in self.given.values()
        self.arrive(which, "Products", meanwhile)
        self.click(
            tab, "Use this list" if use else "Discard", "list draft target limits tonnes" if use else "draft"
        )

    @rule(which=TABS, first=st.integers(WEEKS - 1, WEEKS + 2), times=st.sampled_from([1, 1, 100]))
    def add_sales(self, which, first=WEEKS, times=1):
        tab = self.arrive(which, "Track the year")
        if "Add new sales" in tab.text:
            self.step(
                tab,
                lambda: tab.upload({"new.csv": sales(first, first + 1, times)}, "Add new sales"),
                "list draft",
            )
            self.click(tab, "Add these sales" if times == 1 else "Leave them out", "list draft")

    @rule(which=TABS, kind=st.sampled_from(["ceiling", "lock", "remove"]), meanwhile=MEANWHILE)
    def limit(self, which, kind="lock", meanwhile=None):
        tab = self.arrive(which, "Limits")
        if kind == "lock":
            tab.choose("Kind of limit", "Lock to one mode")
            tab.choose("Products", tab.options("Products")[len(self.trail) % 4])
        elif kind == "ceiling":
            tab.choose("Kind of limit", "Ceiling on fast freight")
            if "At most, tonnes of goods" not in tab.text:
                return
            tab.type_into("At most, tonnes of goods", "0,5")
        if meanwhile:
            getattr(self, meanwhile)(1 - which)
        self.click(tab, "Remove" if kind == "remove" else "Add limit", "limits target")

    @rule(which=TABS, to=st.integers(0, 100), meanwhile=MEANWHILE)
    def slide(self, which, to=70, meanwhile=None):
        tab = self.arrive(which, "Overview", meanwhile)
        self.step(tab, lambda: tab.slide(to), "target")

    @rule(which=TABS, emitted=st.sampled_from([20, 28.5, 45]), meanwhile=MEANWHILE)
    def steer(self, which, emitted, meanwhile):
        tab = self.arrive(which, "Track the year", meanwhile)
        if "Emitted so far" in tab.text:
            self.step(tab, lambda: tab.type_into("Emitted so far", emitted), "tonnes")
            self.click(tab, "Steer the plan", "" if self.promise else "promise target")

    @rule(which=TABS)
    def stop_steering(self, which):
        self.click(self.arrive(which, "Method"), "Stop steering")

    @rule(which=TABS, cap=st.sampled_from([37, 39.125, ""]))
    def promise_a_cap(self, which, cap):
        tab = self.arrive(which, "Track the year")
        if "Promised cap" in tab.text:
            self.step(tab, lambda: tab.type_into("Promised cap", cap), "promise")
            assert f"a cap of {cap} t" in self.promise if cap else self.promise is None

    @rule(which=TABS, meanwhile=MEANWHILE)
    def sample(self, which, meanwhile):
        tab = self.arrive(which, "Products", meanwhile)
        if "Back to my list" in tab.buttons:
            self.click(
                tab, "Back to my list", "list target limits tonnes promise"
            )  # all as they were set aside
        elif "Generate and use" in tab.buttons:
            tab.type_into("Number of products", 4, run=False)
            self.click(tab, "Generate and use", "list")

    @rule(which=TABS, name=st.sampled_from(["A", "B"]), meanwhile=MEANWHILE)
    def save(self, which, name="A", meanwhile=None):
        tab = self.arrive(which, "Scenarios", meanwhile)
        tab.type_into("Name for the current plan", name)
        if not tab.value("Replace one of the same name"):
            tab.toggle("Replace one of the same name")
        self.click(tab, "Save scenario", "scenarios")

    @rule(which=TABS, meanwhile=MEANWHILE)
    def delete(self, which, meanwhile):
        self.click(self.arrive(which, "Scenarios", meanwhile), "Delete this scenario", "scenarios")

    @rule(which=TABS, meanwhile=MEANWHILE)
    def open_scenario(self, which, meanwhile):
        tab = self.arrive(which, "Scenarios")
        its_year = "" if self.promise and "Back to my list" not in tab.buttons else "promise tonnes"
        if meanwhile:
            getattr(self, meanwhile)(1 - which)
        self.click(tab, "Open this scenario", f"list target limits {its_year}")

    @rule(which=TABS, meanwhile=MEANWHILE)
    def undo(self, which, meanwhile=None):
        tab = self.arrive(which, "Overview", meanwhile)
        if len(self.trail) > 1:
            self.click(tab, "Undo", "undo")

    @rule(which=TABS)
    def reload(self, which):
        self.step(self.tabs[which], self.tabs[which].reload)

    @invariant()
    def the_tab_shows_what_a_reload_does_and_its_pages_agree(self):
        tab = self.last
        tab.go_to("Overview")
        assert on_screen(tab) == self.screen
        if not tab.metrics:
            return
        shown, policies = tab.metrics["Emission a year"], tab.download("Ordering policies")
        assert float(shown[:-2].replace(",", "")) == pytest.approx(
            tonnes_in(tab.download_table("Ordering policies")), rel=6e-4
        )
        cost = tab.metrics["Cost a year"]
        tab.go_to("Policies")
        assert re.search(f"emit {re.escape(shown)} .*cost {re.escape(cost)} ", tab.text)
        assert tab.download("Ordering policies") == policies
        if "Stop steering" in tab.buttons:
            tab.go_to("Track the year")
            assert tab.download("Ordering policies") == policies
            assert f"cap of {self.promise.split()[3]} t" in tab.answer

    def teardown(self):
        """The workbook tells of the same plan, and Undo leads back through every state, with its files."""
        tab = self.tabs[0]
        tab.go_to("Overview")
        if tab.metrics:
            summary = summary_of(tab)
            assert summary["result"] == tab.answer
            if "Stop steering" in tab.buttons:
                assert f"a cap of {summary['cap_tonnes_per_year']:g} t" in promise_of(tab)
        for work, _ in reversed(self.trail[:-1]):
            assert self.workspace.undo(self.workspace.latest().change.number).work == work
        assert all(content and self.workspace.item(key) == content for key, content in self.given.items())


def test_nothing_is_lost_and_every_page_tells_of_one_plan():
    few = settings(max_examples=RUNS, stateful_step_count=15, phases=[Phase.generate])
    run_state_machine_as_test(TwoTabs, settings=few)
