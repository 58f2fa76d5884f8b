from dms_ui.shell import enter

session = enter(__file__)
