"""What past bursts of interference say about the next run of NACKs."""

# Lengths are in airtimes of the pair that the burst hit.
SHORTEST_PATIENCE = 16.0
LONGEST_PATIENCE = 2000.0
PATIENCE_PER_LENGTH = 8  # so that few bursts of random length outlast it
PATIENCE_BURSTS = 8  # it is a mean over so many
DODGE_LENGTH = 8  # A shorter burst is over before another channel is found.
DODGE_BURSTS = 16  # the score is a mean over so many
DODGE_SCORE = 0.4
REFUGE_SCORE = 0.9
REFUGE_BURSTS = 8  # after which a better refuge is looked for

MAX_UNCHECKED_NACKS = 512


class BurstHistory:
    def __init__(self) -> None:
        self.patience = SHORTEST_PATIENCE  # how long a burst may last, before it is a change
        self.unchecked_nacks = 0  # so many go straight to the policy
        self._false_alarm_nacks = 0
        self._dodge_score = 0.0  # the share of bursts in which a dodge paid, or might have
        self._bursts = 0

    @property
    def dodging_pays(self) -> bool:
        return self._dodge_score >= DODGE_SCORE

    @property
    def refuge_lasts(self) -> bool:
        """Whether the channel that was clear in the last burst is the one to try first."""
        return self._dodge_score > REFUGE_SCORE and self._bursts % REFUGE_BURSTS != 0

    def is_collision(self, length: float) -> bool:
        """A short burst on quiet air is another link's probe, which the policy should know of."""
        return length <= DODGE_LENGTH and not self.dodging_pays

    def collided(self) -> None:
        if self._dodge_score < 1 / DODGE_BURSTS / 2:  # No long burst has come lately.
            self.false_alarm()

    def ended(self, length: float, found_refuge: bool | None) -> None:
        """A burst has ended by itself. `found_refuge` is None if none was looked for."""
        self._bursts += 1
        self._false_alarm_nacks = 0
        patience = min(max(PATIENCE_PER_LENGTH * length, SHORTEST_PATIENCE), LONGEST_PATIENCE)
        self.patience += (patience - self.patience) / PATIENCE_BURSTS
        paid = length > DODGE_LENGTH if found_refuge is None else found_refuge
        self._dodge_score += (paid - self._dodge_score) / DODGE_BURSTS

    def outlasted(self) -> None:
        """A channel has stayed blocked. If bursts are that long, more patience will show it."""
        self.patience = min(2 * self.patience, LONGEST_PATIENCE)
        self._dodge_score /= 2

    def false_alarm(self) -> None:
        """The NACKs were no burst's. Where that is the rule, checks become ever rarer."""
        self.unchecked_nacks = self._false_alarm_nacks
        self._false_alarm_nacks = min(4 * self._false_alarm_nacks + 3, MAX_UNCHECKED_NACKS)
