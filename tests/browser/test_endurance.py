from tests.browser.endurance import CELL, User


def test_random_actions_leave_no_error_or_stale_picture(lab):
    notebook = lab([CELL], height=1500)
    notebook.plot("lines")
    user = User(notebook)
    user.act(35)
    user.reload()
    user.act(25)
    user.check_pictures()
