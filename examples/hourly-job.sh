#!/bin/sh
# Settles every period that the meter system has left in a folder, one JSON submission a file.
# A file is moved only once its fate is known, and sending one again never bills twice.
#
# In the crontab of a user whose ~/.gridtally exports GRIDTALLY_URL and a submitter's GRIDTALLY_KEY:
#
#   10 * * * *  . "$HOME/.gridtally" && sh /opt/gridtally/examples/hourly-job.sh /var/spool/meters
set -u
inbox=${1:?Give the folder of submissions}
mkdir -p "$inbox/settled" "$inbox/needs-attention"

status=0
for file in "$inbox"/*.json; do
    [ -e "$file" ] || continue
    gridtally submit "$file" --wait --timeout 900 --json >"$file.answer"
    case $? in
    0) fate=settled ;;
    75) rm "$file.answer"; exit 75 ;; # unreachable or still at work: the next hour goes on
    *) fate=needs-attention status=1 ;;
    esac
    mv "$file" "$file.answer" "$inbox/$fate/"
    echo "$(basename "$file"): $fate"
done
exit $status
