"""The numbers that steer our solvers, with their reasons; newton/step.py has those of the step.

Residuals are those of scaled problems.
"""

from typing import NamedTuple


class Strategy(NamedTuple):
    mu: float = 0.1  # the largest smoothing parameter
    residual_to_mu: float = 10.0  # mu follows the natural residual's largest entry over this
    primal_scale: float = 2.0  # x is measured in this unit against F
    memory: int = 5  # of the nonmonotone search; a monotone one creeps along curved boundaries
    patience: int = 15  # iterations without halving the residual before giving up


WARM = Strategy(patience=6)
RESTARTS = (
    Strategy(),
    Strategy(residual_to_mu=3.0, primal_scale=10.0, patience=20),
    Strategy(mu=1.0, residual_to_mu=2.0, memory=0, patience=25),
    Strategy(residual_to_mu=4.0, primal_scale=300.0, memory=10, patience=25),
    Strategy(residual_to_mu=4.0, primal_scale=0.1, memory=10, patience=25),
)
# A box has no curved boundary to smooth. With a memory, steps cycle between its two bounds.
BOX = (Strategy(residual_to_mu=1000.0, memory=0), *RESTARTS[1:3])
# The compiled loop starts as an active set method, whose front may move one unknown in a step.
ON_A_BOX = Strategy(mu=1e-3, residual_to_mu=1000.0, memory=0, patience=40)
ON_ROWS = Strategy(mu=0.5, residual_to_mu=5.0, memory=0)  # of an LP or QP; a memory cycles too
CONVEX_CONTACT = Strategy(memory=2)  # redundant contacts trade places while the residual may rise

# Which stages apply, and their budgets.
CHEAP = 200  # unknowns, up to which any try costs little
INTERIOR_FROM = 100  # variables and rows, from which Clarabel suits a sparse program
POLYHEDRAL_ROWS = 2000  # of an LP or QP with fewer variables than that, for the compiled loop
WIDEST_BAND, BAND = 50, 2  # of a box or LCP, for the same; and its width over a row's entries
WIDE, WIDE_FROM = 10, 2000  # variables a row, and unknowns: in a dense one most then end at zero
CONDENSED_BELOW = 100  # reactions of a global contact problem
CONTACTS, CONTACT_ENTRIES = 1000, 500_000  # up to these, a compiled loop ends within a second
MOST_FILL = 1_000_000  # products of tiles in one factorisation, for the same reason
CHEAP_FILL = 12_000  # such products, as a full matrix of 33 contacts needs
TILE_COST = 10  # contacts^3 over this many products take as long as a dense factorisation
SPLIT_FROM = 150  # rows of a dense program; below, its Newton steps are as cheap
HOMOTOPY_UP_TO = 2000  # unknowns; it takes some hundred factorisations
CLARABEL_COST = 30  # in our iterations: Clarabel's usual count, each with one factorisation too
CLARABEL_ITERATIONS = 200
CLARABEL_MARGIN, CLARABEL_TIGHTEST = 1e-3, 1e-11  # its tolerance over the checker's; its least
NEAR = 1e-6  # from this residual, a point tells the scales better than the data do
OUTLIER = 1e-4  # of the largest right-hand side: a tenth of them below this makes it an outlier
WIDE_BOX = 1e6  # times the first residual: a wider box says nothing of the solution's size
SETTLED = 1e-10  # a residual below which every tenfold gain is worth a look by the checker
FIELD_STEPS = 60  # further ones for the contact field's measure, which rounding may put off
REACH = 10.0  # on a nonlinear F, a step is at most this many times 1 + |x|
REDUCED_FROM = 100  # unknowns of a dense program, from which its smaller system pays

# Divergence. A try for a ray can cost many steps, so they thin out while x does not double.
DIVERGENCE_NORM, CONTACT_DIVERGENCE_NORM = 100.0, 1e5  # heavy bodies make large forces usual
RAY_TRIES, RAY_TRIES_UP_TO = 8, 500  # one in so many; up to this size, the first so many too

# Friction.
SWEEPS, SWEEP_ENTRIES = 1000, 3e5  # as dear as a Newton run: so many, or so many entries visited
MOMENTUM_RUN, MOMENTUM_RUNS = 40, 5  # sweeps between outer extrapolations; runs in an iteration
LIFTED_STEPS = 50  # Newton steps that a hard problem with rolling friction takes
SIGMAS = (0.01, 0.1, 1.0, 0.001, 0.3)  # the first proximal weight of each restart
PROXIMAL = Strategy(mu=1e-3, residual_to_mu=30.0, patience=25)  # a centre is near; smooth little
EASY_STEPS, FAIR_STEPS, MOST_STEPS = 4, 10, 30  # sigma then falls fast, falls, or was too small
TURN_SWEEPS, TURN_STEPS = 200, 7  # each costs about as much as the other
SETBACK, SWEEP_SETBACK = 3.0, 2.0  # a residual that grows by this factor ends the momentum
PROXIMAL_ACCURACY = 0.5  # of an inner solve, against the residual at its centre
PROXIMAL_PATIENCE = 800  # Newton steps without halving the residual, which count as a loop
FIXED_POINT_ROUNDS = (200, 400, 600, 800)  # Newton steps; a convex solve takes two or three
FIXED_POINT_ACCURACY, FIXED_POINT_GOAL = 0.03, 1e-3  # against the speeds' last change; at first

# Homotopy.
SMOOTHING = 0.3  # mu / t; it rounds the corners of the curve, so that steps can be long
ARRIVED = -25.0  # log t
CORRECTIONS, ON_CURVE = 5, 1e-2  # Newton steps back to it, until one is this share of the step
SHARPEST_TURN = 0.8  # the cosine between two tangents, below which a branch may have been skipped
SHORTEST_ARC, MOST_ARCS = 1e-9, 600

# Splitting, and changes of variables.
DEPENDENT = 1e-12  # a sine between columns that is rounding, which a new basis would make real
PARALLEL = 1e-3  # the sine between a column and the others, from which orthogonal ones may help
ANDERSON_MEMORY, SPLITTING_ROUND = 10, 10  # the steps of a round count as one iteration
ERROR_PER_STEP = 25.0  # the checker's error over the length of a step, as is usual
NEW_ANCHOR = 0.02  # of the residual at the last: single precision then still gives three digits
NEWTON_FINISHES = 1e-4  # from here in one or two steps, so only fast rounds are worth it
UNBALANCED = 1e3  # the ratio of a rotated cone's sides from which a new solve is worth it
ROTATIONS, LARGEST_ROTATION = 3, 1e4  # a rough point shows the short side poorly
ROTATED_MARGIN = 1e-4  # of tol, since rotating back magnifies errors
