"""Column names that say what a column holds, as `sheet.role_word` reduces them."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


JUDGE = _words(
    "id judge rater assessor taster panelist panellist subject participant respondent voter "
    "person consumer patient player expert reviewer user farmer farm block dataset problem "
    "instance case row index obs observation replicate rep unnamed0 juge juez"
)
OBJECT = _words(
    "object item treatment trt product sample variety alternative candidate option brand "
    "classifier algorithm method model condition stimulus"
)
VALUE = _words(
    "value rank ranking score rating evaluation response result measurement outcome y accuracy"
)
GROUP = _words("group grp dose dosage level treatment trt condition concentration arm")
SIZE = _words("n size count")
MEAN = _words("mean average avg meanrank")
SD = _words("sd std stdev stddev standarddeviation s")
# Among objects, only a word that none is likely to be called.
JUDGE_COUNT = _words("count frequency freq voters judges respondents people")
COUNT = JUDGE_COUNT | _words("n times votes")
BLOCK = _words("block")
PANEL = _words("panel group")
ORDER = _words("order ranking ordering triple")
TRAIT = _words("trait")
FIRST = _words("first 1st a i obj1 object1 item1 treatment1 treatmenta trt1 player1 home")
SECOND = _words("second 2nd b j obj2 object2 item2 treatment2 treatmentb trt2 player2 away")
DIFFERENCE = VALUE | _words("difference diff d z margin")
PLACES = (_words("first 1st best"), _words("second 2nd middle"), _words("third 3rd last worst"))
# What a row or column of summary figures is called.
EXTREMES = _words("min max")  # also people's names
SUMMARY = (
    MEAN
    | EXTREMES
    | _words(
        "means total totals sum sums grandtotal median sd std stdev ranksum ranksums meanranks "
        "averagerank averageranks avgrank rank ranks wins losses moyenne mittelwert summe gesamt"
    )
)
