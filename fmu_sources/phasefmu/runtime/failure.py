"""The exceptions that the runtime raises on purpose."""


class Failure(Exception):
    """Ends an FMI call with fmi2Error. Each argument is one message for the importer's log."""


class BrokenCondition(Failure):
    """Carries the model's own messages."""


class OutOfWork(Failure):
    def __init__(self) -> None:
        super().__init__("the solver has used up the work allowed, as the model changes too fast or keeps switching")
