"""Qt runs neither of two commands that share a shortcut."""

from collections import Counter
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction

from soilcurve.views.tabs import TABS
from window_user import CTRL, Key


def add_tabs(monkeypatch, total):
    for number in range(len(TABS) + 1, total + 1):
        monkeypatch.setitem(TABS, f"tab_{number}", replace(TABS["storage"], title=f"Tab {number}"))


@pytest.mark.parametrize("tab_count", [12, 25])
def test_no_shortcut_is_repeated_however_many_tabs_there_are(open_window, monkeypatch, tab_count):
    add_tabs(monkeypatch, tab_count)
    user = open_window()
    actions = user.window.findChildren(QAction)
    uses = Counter(keys.toString() for action in actions for keys in action.shortcuts() if not keys.isEmpty())
    assert [keys for keys, count in uses.items() if count > 1] == []
    user.menu("View", user.window.tabs.tabText(tab_count - 1))
    assert user.window.tabs.currentIndex() == tab_count - 1


def test_the_tenth_to_twelfth_tabs_each_have_their_own_keys(open_window, monkeypatch):
    add_tabs(monkeypatch, 12)
    user = open_window()
    with_shift = CTRL | Qt.KeyboardModifier.ShiftModifier
    for index, key, modifiers in (
        (9, Key.Key_0, CTRL),
        (10, Key.Key_0, with_shift),
        (11, Key.Key_1, with_shift),
    ):
        user.press(key, modifiers)
        assert user.window.tabs.currentIndex() == index
