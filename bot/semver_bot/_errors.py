"""The faults that a user is told of in one line."""


class CannotJudge(Exception):
    """No verdict can be given. The message is one line, with the cause and the cure."""


class CannotStart(Exception):
    """The server is not set up so that it can run. The message is one line, with the cause and the cure."""


class Unreadable(CannotJudge):
    """One version of one file cannot be parsed."""

    def __init__(self, path: str, content_id: str, cause: str) -> None:
        self.fault = f"{path} cannot be read: {cause}"
        super().__init__(f"{self.fault}. Mend the file, then run the check again.")
        self.path = path
        self.content_id = content_id
        self.cause = cause
