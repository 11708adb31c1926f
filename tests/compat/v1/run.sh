#!/usr/bin/env bash
# Builds and runs these programs, and a user's commands, against an installed Aspen. It writes to the current folder.
# Usage: run.sh PREFIX
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd) prefix=$1
PATH=$prefix/bin:$PATH
golden=$here/../../golden/v1
server=
trap '[[ -z $server ]] || kill "$server"' EXIT
trap 'echo "$0 failed at line $LINENO" >&2' ERR

# says PATTERN COMMAND...
says() {
  "${@:2}" >said.txt
  grep -Eq -e "$1" said.txt
}

# A program that is built without FFTW has no `compare`.
has_compare=false
if says --csv aspen compare --help 2>/dev/null; then has_compare=true; fi
while IFS=: read -r command flags; do
  [[ $command != compare ]] || $has_compare || continue
  for flag in $flags; do says "(^|[ ,])$flag([ ,]|$)" aspen $command --help; done
done <"$here/flags.txt"

mkdir site
printf 'id,parent,x,y,z,radius\n1,0,0,0,0,0.1\n2,1,0,0,2,0.06\n3,2,1,0,3,0.01\n4,2,0,0.2,4,0.01\n' >scan.csv
aspen encode scan.csv --wind 8 --seconds 6 --loop --tolerance 0.1mm --effort 3 --order layers -o site/tree.aspen
for key in format subject branches points faces height up low high frames fps seconds loop bytes complete \
  whole_bytes branches_arrived chunks segments shape_tolerance tolerance; do
  says "\"$key\":" aspen info site/tree.aspen --json
done
for kind in glb pc2 mdd obj csv wrl; do aspen decode site/tree.aspen -o "tree.$kind"; done
aspen decode site/tree.aspen --tracks -o tracks.obj
aspen decode - --bytes 600 --skeleton -o first.obj <site/tree.aspen
aspen encode tracks.obj --motion tree.pc2 --fps 30 --max-bytes 2000 -o cached.aspen
aspen encode tree.glb --tolerance 5mm --effort 1 -o baked.aspen
says '"subject": "mesh"' aspen info baked.aspen --json
aspen sway scan.csv --wind 8 --seconds 1 -o sway.pc2
says '"frames": 30' aspen info sway.pc2 --json
aspen grow shrub --plant-seed 3 --skeleton -o shrub.obj
aspen vrml unpack "$golden/packed.wrl" -o plain.wrl
aspen vrml pack plain.wrl --tolerance 1mm -o small.wrz
says '"Greedy"|"greedy"' aspen link-test site/tree.aspen --loss 10 --seeds 2 --json
if $has_compare; then aspen compare scan.csv --wind 8 --seconds 2 --effort 1 -o report.html >/dev/null; fi
printf 'x,y,species,height\n0,0,oak,3\n5,1,oak,4\n' | aspen forest - --representatives 1 --branches 20 -o stand
says 'received: [1-9]' aspen visit stand --at 2,-10 --look 90,0
status=0
aspen encode 2>/dev/null || status=$?
aspen info missing.aspen 2>/dev/null || status+=$?
[[ $status == 21 ]]

cmake -S "$here" -B programs -G Ninja -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
cmake --build programs >built.txt || { cat built.txt >&2; exit 1; }
says '[1-9][0-9]* triangles' programs/samples/player site/tree.aspen
says '2 branches, 0\.0 mm' programs/samples/partial_playback site/tree.aspen
says 'within (0\.[0-9]+|1\.00) mm' programs/samples/encoder rope.aspen
if library=$(find "$prefix" -name libaspen.so.1) && [[ -n $library ]]; then
  LD_LIBRARY_PATH=$(dirname "$library") says ' -1\.9(79|80)[0-9]*$' python3 "$here/samples/sample_pose.py" rope.aspen 1.5
fi
programs/wind wind.csv
programs/fetch site/tree.aspen
programs/scene site tree.aspen
programs/visit "$golden/stand"

cp -R "$golden/stand" site/
mkfifo address
aspen serve site --port 0 --udp --cors '*' >address &
server=$!
read -r url <address
programs/clients "${url}tree.aspen" "udp${url#http}tree.aspen"
programs/remote_stand "${url}stand/"
programs/remote_stand "udp${url#http}stand/"
