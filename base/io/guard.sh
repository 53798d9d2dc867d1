#!/bin/sh
# Ends a user's program, and whatever that started, once qpcp is done with it or is gone.
# The argument is a variable in the program's environment, which its descendants inherit.
# The input is the program's process group, then signals to pass on, then END or nothing more.
trap '' HUP INT QUIT TERM
PATH=$PATH:/usr/bin:/bin
mark=$1

# Prints the descendants that have left the group. Only Linux's /proc shows them.
strays() {
  grep -lsF -e "$mark" /proc/[0-9]*/environ | while IFS=/ read -r _ _ process _; do
    read -r status <"/proc/$process/stat"
    # shellcheck disable=SC2086 # After the name come the state, the parent and the group.
    set -- ${status##*) }
    [ "$3" = "$group" ] || echo "$process"
  done
}

# Sends a signal to them all, and fails if none is left.
send() {
  missed=1
  for target in ${group:+"-$group"} $(strays); do
    kill -s "$1" -- "$target" && missed=0
  done
  return $missed
}

group=
while read -r word && [ "$word" != END ]; do
  case $word in
    [0-9]*) group=$word ;;
    *) send "$word" ;;
  esac
done

send TERM || exit
send CONT
tenths=30
while [ $((tenths -= 1)) -ge 0 ]; do
  sleep 0.1
  send 0 || exit
done
send KILL
