# The examples that `leverframe new` offers: what each is, its files, and a command to try on it.
passing-loop: {about: "A single line with a passing loop", files: [passing-loop.yaml], try: build passing-loop.yaml -o out}
junction: {about: "A double junction, with its table in CSV", files: [junction.yaml, junction.csv], try: build junction.yaml -o out}
unsafe-loop: {about: "The passing loop with a conflict left out", files: [unsafe-loop.yaml], try: prove unsafe-loop.yaml}
ti21-m: {about: "A simulated track circuit log, and the limits of a TI21-M", files: [ti21-m-log.csv, ti21-m.yaml, passing-loop.yaml], try: diagnose ti21-m-log.csv --station passing-loop.yaml --html diagnosis.html}
aps-eg-double: {about: "A level crossing with all that a real site has: start from this one", files: [aps-eg-double.yaml], try: build aps-eg-double.yaml -o out}
aps-eg: {about: "The APS-EG level crossing as its study describes it, reconstructed", files: [aps-eg.yaml], try: build aps-eg.yaml -o out}
airport: {about: "A four-track station, reconstructed from a published study", files: [airport.yaml, airport-trains.yaml, airport-timetable.csv], try: build airport.yaml -o out}
line-7: {about: "Tehran Metro Line 7 with short routes and with long ones, reconstructed", files: [line-7.yaml, line-7-long.yaml, line-7-capacity.yaml, line-7-failed-train.yaml], try: simulate line-7.yaml line-7-failed-train.yaml -o out}
line-2: {about: "A synthetic metro line of 22 stations, with its table in a spreadsheet", files: [line-2.yaml, line-2.xlsx, line-2-day.yaml], try: prove line-2.yaml}
ring: {about: "A single-track ring with two stations and rules against deadlock, reconstructed", files: [ring.yaml, ring-four-trains.yaml], try: traffic ring.yaml --html ring.html}
overlap: {about: "An overlap over a junction, and a faulty twin", files: [practice/overlap.yaml, practice/overlap-unsafe.yaml], try: prove practice/overlap-unsafe.yaml}
flank: {about: "Flank protection by a derailer and a trap point, and a faulty twin", files: [practice/flank.yaml, practice/flank-unsafe.yaml], try: prove practice/flank-unsafe.yaml}
foul: {about: "A foul section, and a faulty twin", files: [practice/foul.yaml, practice/foul-unsafe.yaml], try: prove practice/foul-unsafe.yaml}
slips: {about: "A double and a single slip, and a faulty twin", files: [practice/slips.yaml, practice/slips-unsafe.yaml], try: prove practice/slips-unsafe.yaml}
paired-points: {about: "A crossover with paired ends, and a faulty twin", files: [practice/paired-points.yaml, practice/paired-points-unsafe.yaml], try: prove practice/paired-points-unsafe.yaml}
block-line: {about: "Four aspects, automatic signals and a route via a signal, and a faulty twin", files: [practice/block-line.yaml, practice/block-line-unsafe.yaml], try: prove practice/block-line-unsafe.yaml}
call-on: {about: "Call-on and shunt routes, and a faulty twin", files: [practice/call-on.yaml, practice/call-on-unsafe.yaml], try: prove practice/call-on-unsafe.yaml}
level-crossing: {about: "A level crossing in a route, and a faulty twin", files: [practice/level-crossing.yaml, practice/level-crossing-unsafe.yaml], try: prove practice/level-crossing-unsafe.yaml}
detection-loss: {about: "A release delay against loss of train detection, and a faulty twin", files: [practice/detection-loss.yaml, practice/detection-loss-unsafe.yaml], try: prove practice/detection-loss-unsafe.yaml}
emergency-release: {about: "Freeing a route that a failed track circuit holds", files: [practice/emergency-release.yaml], try: prove practice/emergency-release.yaml}
blocking: {about: "Barring routes, and putting an automatic signal to stop", files: [practice/blocking.yaml], try: prove practice/blocking.yaml}
reclear: {about: "Signals that do not clear again by themselves", files: [practice/reclear.yaml], try: prove practice/reclear.yaml}
point-cutoff: {about: "Cutting off the drive of a jammed point", files: [practice/point-cutoff.yaml], try: prove practice/point-cutoff.yaml}
lamp-proving: {about: "Proving the red lamp of the signal ahead, and a faulty twin", files: [practice/lamp-proving.yaml, practice/lamp-proving-unsafe.yaml], try: prove practice/lamp-proving-unsafe.yaml}
set-again: {about: "Setting a route again while it is approach locked", files: [practice/set-again.yaml], try: prove practice/set-again.yaml}
approach-indication: {about: "An approach indication from the neighbour", files: [practice/approach-indication.yaml], try: prove practice/approach-indication.yaml}
route-times: {about: "A fast line, with long approaches and release times for each route, and a faulty twin", files: [practice/route-times.yaml, practice/route-times-unsafe.yaml], try: prove practice/route-times-unsafe.yaml}
conditional: {about: "Conditional locking, and a faulty twin", files: [practice/conditional.yaml, practice/conditional-unsafe.yaml], try: prove practice/conditional-unsafe.yaml}
opposite-pair: {about: "A crossover whose ends lie opposite ways, and a faulty twin", files: [practice/opposite-pair.yaml, practice/opposite-pair-unsafe.yaml], try: prove practice/opposite-pair-unsafe.yaml}
two-track-crossing: {about: "One road over two tracks, and a faulty twin", files: [practice/two-track-crossing.yaml, practice/two-track-crossing-unsafe.yaml], try: prove practice/two-track-crossing-unsafe.yaml}
single-line: {about: "Two stations joined by a single line, and a faulty twin", files: [practice/link.yaml, practice/joined/single-line.yaml, practice/joined/single-line-unsafe.yaml, practice/joined/unlinked.yaml], try: prove practice/joined/single-line.yaml}
