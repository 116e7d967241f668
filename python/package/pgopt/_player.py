"""The two players."""

import enum


class Player(enum.IntEnum):
    """Even is 0 and Odd is 1, as in files. So `Player.EVEN` is false in a condition: compare with `is`."""

    EVEN = 0
    ODD = 1

    @property
    def opponent(self) -> "Player":
        """The other player."""
        return Player(1 - self)
