"""Whether a link or a node is in service, by the word in its `status`."""

import re

from netavail.formats.spellings import fold

_IN = re.compile(
    "(in)?(service|use|operation|production)|active|up|upup|live|connected|installed|operational"
    "|prod|ok|enabled|online|deployed|existing|current|lit|working|commissioned|provisioned|is"
    "|yes|y|true|1"
)
_OUT = re.compile(
    "plan(ned|ning)?|proposed|future|candidate|design(ed)?|(on)?order(ed)?|pending|provisioning"
    "|staged|staging|(under|in)(construction|delivery|build)|reserved|spare|inventory|retired"
    "|decom(m?iss?ioned|m)?|deprovisioned|cancell?ed|ceased|terminated|removed|deleted|abandoned"
    "|disconnected|notconnected|offline|(admin)?down|shutdown|inactive|disabled|failed"
    "|(outof|notin)(service|use)|oos|no|n|false|0"
)


def is_in_service(status: str) -> bool | None:
    """None for a word that does not say. A remark may follow it, as in `Planned (Q3)`."""
    for word in (status, re.split(r"[(\[,:]| - | Q?\d", status)[0]):
        if _IN.fullmatch(fold(word)):
            return True
        if _OUT.fullmatch(fold(word)):
            return False
    return None
