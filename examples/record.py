"""Changes a setting, records one second, and reads samples back: python3 record.py RIG"""

import json
import os
import sys
import time
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import Request, urlopen


def api(method, path, body=None, **query):
    request = Request(
        f"{os.environ['RIGDECK_URL'].rstrip('/')}/api/v1/{path}?{urlencode(query, doseq=True)}",
        method=method,
        data=None if body is None else json.dumps(body).encode(),
        headers={"Authorization": f"Bearer {os.environ['RIGDECK_TOKEN']}", "Content-Type": "application/json"},
    )
    try:
        with urlopen(request, timeout=60) as response:
            return json.load(response)
    except HTTPError as error:
        sys.exit(json.load(error)["message"])


rig = sys.argv[1]
revision = api("GET", f"rigs/{rig}/settings")["revision"]
api("PATCH", f"rigs/{rig}/settings", {"basedOnRevision": revision, "patch": {"sampling": {"rateHz": 10000}}})

[result] = api("POST", "start", {"rigs": [rig], "durationSeconds": 1, "subject": "rat-7"})
path = f"sessions/{result['output']['sessionId']}"
while (session := api("GET", path))["status"] == "recording":
    time.sleep(0.2)
print(session["status"], "with", session["samples"], "samples in", session["path"])

names = [channel["name"] for channel in api("GET", f"{path}/timeline")["channels"][:2]]
window = api("GET", f"{path}/samples", channels=names, fromSeconds=0.5, toSeconds=0.5005)
for name, unit, values in zip(names, window["units"], window["parts"][0]["values"]):
    print(name, values, unit)
