"""Headings that mark a column's role, as `role_word` reduces them. The manual lists them."""

import re

_FILLER_WORDS = {"id", "name", "no", "nr", "number", "num", "code", "label"}


def words_in(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())


def role_word(name: str) -> str:
    """'Judge ID' and 'judge_name' are both 'judge'."""
    code, dot, _ = name.partition(". ")
    if dot and (code == "id" or code in RECORDED or code in MAYBE_RECORDED):
        return code  # LimeSurvey may write 'lastpage. Last page'.
    words = words_in(name)
    return "".join(
        [word for word in words if word not in _FILLER_WORDS] or (["id"] if words else [])
    )


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


SUBJECT = _words(
    "id judge rater assessor taster panelist panellist subject participant respondent voter person "
    "consumer patient player student user farmer animal mouse rat block dataset problem instance "
    "task"
)
SERIAL = _words("row index obs observation replicate rep unnamed0")  # They only number the rows.
ID = SUBJECT | SERIAL
OBJECT = _words(
    "object item treatment trt product sample variety candidate option brand classifier algorithm "
    "method model approach system architecture condition"
)
GROUP = _words("group grp dose dosage level arm condition concentration")
RUN = _words("run seed fold iteration repeat repetition replicate rep trial session split round")
COUNT = _words("count counts frequency freq n times votes voters judges respondents")
REMARK = _words("comment comments note notes remark remarks")
MEAN = _words("mean average avg meanrank")
SPREAD = _words("sd std stdev stddev standarddeviation se sem stderr")
TOTAL = _words("total totals sum sums grandtotal ranksum ranksums")
SUMMARY = MEAN | SPREAD | TOTAL | _words("means median overall rank ranks wins wtl wdl wintieloss")
# Figures that stand below a trial's or a benchmark's rows. Elsewhere they may be names.
FOOTER = _words("lsd hsd cd cv sed mse pvalue fvalue ftest significance geomean gmean hmean")
EXTREMES = _words("min max")  # also people's names
# A column of a wide table that has one of these names is questioned, never dropped.
NO_VALUE = GROUP | RUN | COUNT | SUMMARY | _words("age sex gender year weight")
OCCASION = _words("before after pre post baseline followup")
# What survey tools record of each answer. The second set may also name objects.
RECORDED = _words(
    "timestamp startdate enddate recordeddate starttime endtime completiontime lastmodifiedtime "
    "durationinseconds ipaddress ipaddr collector submitdate datesubmitted lastpage startlanguage "
    "datestamp datestarted datelastaction datecreated datemodified interviewtime locationlatitude "
    "locationlongitude userlanguage distributionchannel externalreference externaldatareference "
    "recipientemail recipientfirst recipientlast emailaddress customdata1 custom1 refurl "
    "referrerurl submissiontime submissiondate uuid validationstatus submittedby metainstance"
)
MAYBE_RECORDED = _words(
    "status progress finished duration seed token response responsetype email first last "
    "totalpoints quizfeedback totaltime language"
)
