"""Calls ncclient methods, given as JSON on standard input, in one session, and prints their results."""

import json
import sys

from ncclient import manager
from ncclient.operations import RPCError
from ncclient.xml_ import to_ele


def perform(session, method, arguments):
    if method == "take_notification":
        notification = session.take_notification(timeout=30)
        return {"text": notification and notification.notification_xml}
    if method == "dispatch":
        arguments = {"rpc_command": to_ele(arguments["xml"])}
    if isinstance(arguments.get("filter"), list):
        arguments["filter"] = tuple(arguments["filter"])
    try:
        return {"text": getattr(session, method)(**arguments).xml}
    except RPCError as error:
        return {"error": str(error), "tag": getattr(error, "_tag", None), "path": getattr(error, "_path", None)}


job = json.load(sys.stdin)
options = {"hostkey_verify": False, "allow_agent": False, "look_for_keys": False}
with manager.connect(host="127.0.0.1", username="admin", **options, **job["login"]) as session:
    json.dump([perform(session, *call) for call in job["calls"]], sys.stdout)
