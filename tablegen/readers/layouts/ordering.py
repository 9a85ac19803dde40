"""Put groups or conditions in their order, or ask for it."""

from collections.abc import Sequence

from ...core.errors import Offer, Question
from ...core.names import some_of
from ..reading import Reading, in_order
from ..table.order import Order, given_order, has_rival, order_of_amounts, order_of_values

STORED = "as it is stored"


def order_of(
    reading: Reading, names: Sequence[str], what: str, stated: str, is_trend: bool
) -> list[int]:
    """`stated` says how the data puts the names in the order that they have, if it does."""
    mark, unchanged = reading.table.spelling.decimal, list(range(len(names)))
    if reading.asked.order is not None:
        order = given_order(names, reading.asked.order, what)
    elif stated == STORED:
        order = Order(unchanged, stated)
    elif found := order_of_values(names, mark) or (is_trend and order_of_amounts(names, mark)):
        order = found
        if is_trend and has_rival(names, order):
            cause = f"the numbers in {some_of(names, 5)} may be read in two ways"
            rising = [names[i] for i in order.items]
            orders = list(names), rising, rising[::-1]
            reading.doubt(cause, *(Offer({"order": own}) for own in orders))
    elif stated or not is_trend:
        order = Order(unchanged, stated or "as they first appear")
    else:
        raise Question(f"nothing gives the order of the {what}s", [in_order("order", names)])
    if is_trend or len(names) == 2:
        listed = some_of([names[i] for i in order.items], 30)
        reading.notes.append(f"Order, {order.how}: {listed}.")
    return order.items
