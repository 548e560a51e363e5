# What SARIF says of each kind of finding: its description, a bar, and its help.
# A code that is not here is described by its first finding's own message and fix.

# The call and the files
bad-option: The command line cannot be understood. | See the command's --help.
interrupted: The run was interrupted. | Run it again. Nothing was proved.
unfinished: The run has not ended, or was killed. | Run it again. Nothing was proved.
internal-error: Leverframe met a fault of its own. | Set LEVERFRAME_TRACEBACK=1 and report what is printed.
tool-failed: A tool that Leverframe needs is missing or failed. | Install or repair the tool that is named.
cannot-write: A file cannot be written. | Free some space or choose another path.
output-unwritable: The output folder cannot be written. | Close any program that holds its files or choose another folder.
output-in-the-way: The output would replace a file that is not from an earlier run. | Move that file or choose another name.
output-is-input: The output would replace an input. | Choose another name.
output-not-folder: The output's path is a file. | Name a folder.
file-missing: There is no such file. | Correct the path. A table's path starts from the station file's folder.
file-unreadable: A file cannot be read. | Check its permissions and close any program that locks it.
file-unusable: A file cannot be used. | Check the path and its permissions.
file-too-large: A file is beyond the limit on size. | Check that it is the right file or split it.
not-a-file: The path is a folder or a device. | Name a saved file.
not-text: The file is not text. | Check that it is the right file.
bad-encoding: The file is damaged or mixes encodings. | Retype the line and save the file as UTF-8.
encoding-guessed: The file is not UTF-8 and its code page was guessed. | Check its letters and save it as UTF-8.
unknown-format: The file is in no format that Leverframe reads. | Give a station file or one of the formats in the manual.
later-format: The file is of a later format. | Upgrade Leverframe.
wrong-kind: The file is of another kind than the command needs. | Give a file of the kind that is named.
too-many-errors: Reading stopped after too many errors. | Mend the others and run again.

# Syntax and values
yaml-syntax: The file is not valid YAML or JSON. | Check the indentation and the brackets on this line.
yaml-tag: The file uses a YAML tag. | Remove it or put quotes round the name.
xml-syntax: The file is not well-formed XML. | Export it again.
xml-entity: The XML declares entities. | Export it without a DOCTYPE.
xml-too-large: The XML is too deep or has too many tags. | Export a smaller area.
bahn-syntax: The SWTbahn configuration cannot be parsed. | Correct the line or add the missing end.
csv-syntax: A row is not valid CSV. | Close each quotation mark and double any that is part of the text.
bad-workbook: The workbook is damaged or protected. | Save it again as xlsx or CSV without a password.
too-many-values: The file's aliases expand to too many values. | Use fewer aliases of aliases.
nested-too-deeply: The file is nested too deeply. | Check the brackets.
unknown-key: A key is not known here. | Correct its spelling or remove it.
missing-key: A key that is needed is missing. | Add it.
duplicate-key: A key is given twice. | Remove or rename one.
bad-value: A value cannot be read. | Write it as the message shows.
bad-name: Something has no name or a reserved one. | Give it a name of its own.
unknown-name: A name is not defined. | Correct it or define it in the layout.
duplicate-name: A name is defined twice. | Rename one.
ambiguous-name: A cell can be read in more than one way. | Format it as text and put commas between names.
name-recovered: A spreadsheet had turned a name into a number or a date. | Format the column as text and type the name again.

# Sheets
no-header: No row of headings was recognised. | Map the headings under the station file's key sheet.
missing-column: The table lacks a column that it needs. | Add the column or map its heading under the key sheet.
duplicate-column: Two columns have one meaning. | Remove one or list its heading under ignore in the key sheet.
unknown-column: A column was not read. | Map its heading under the key sheet or list it under ignore.
bad-cell: A cell holds an error or a formula with no result. | Type the value or recalculate the workbook and save it.
empty-table: The table has headings but no rows. | Add the rows or have the table derived.
row-skipped: A row was not read as part of the table. | If it is a route, fill it in under the table's headings.
row-continued: A row that starts blank was read as more of the route above. | If it is a route of its own, name it.
range-read: A range of names was expanded. | Check that it covers the names that you mean.
order-derived: A matrix's sections were put in the order of the layout. | Number the marks to give the order yourself.
hidden-row: A hidden row was read. | Show the row or delete it.
hidden-column: A hidden column was read. | Show the column or delete it.
unread-title: A title was not read. | If it changes the table, make that change in the cells.
unread-remark: A remark was not read. | If it changes the table, make that change in the cells.
unread-comment: A comment or a text box was not read. | If it changes the table, make that change in the cells.
unread-footnote: An entry's footnote was not read. | Write any condition in the entry's own cell.
unread-picture: A picture or a drawing was not read. | If it holds part of the table, type that into cells.
unread-sheet: A sheet without the table's headings was not read. | Put headings above its rows or name the sheets to read under the key sheet.
unread-hidden-sheet: A hidden sheet was not read. | Show it or name the sheets to read under the key sheet.
unread-struck: Struck-through text was taken as deleted. | Delete the text or remove the line through it.
unread-covered: A value under a merged cell was not read. | Unmerge the cells and delete or move the value.
unread-merge: A cell that is merged across columns was read in the first only. | Give each column its own cell.
unread-format: A format or a line may show an entry as deleted. | Remove the format and delete what is not meant.
unread-ignored: Something was left out as the station file asks. | Check now and then that it still does not matter.
unread-cell: A cell has no effect in its row. | Leave it blank.
unread-key: A key has no effect in this file. | Remove it.

# Other tools' files
unsupported: The file has something that Leverframe cannot model. | Import the file and describe that part in the station file.
dangling-reference: The file refers to something that it does not define. | Correct the reference in the source.
unusable-section: A train-detection section cannot be placed on the track. | Correct its limits in the source.
route-left-out: A route of the file could not be read. | Correct the route in the source. The proof says nothing of it.
unread-condition: A route's condition was not counted as locking. | Make it a condition that the interlocking enforces.
unread-signal: A signal was not taken for one that stops trains. | If it is a stop signal, say so in the source.
unread-out-of-service: Something that is out of service was left out. | If it is in service, say so in the source.
unread-feature: The file describes something that was not read. | Check that it has no bearing on the locking.
unread-crossing: A crossing of tracks could not be placed. | Clear it or name the line that is crossed.
unread-content: Something in the file was not understood. | Check that safety does not rest on it or remove it.
unread-derailer: A derailer that the interlocking does not work was left out. | Check that no route relies on it.
unread-lock: A route runs over a point that nothing works or locks. | Give the point a lock in the source.
unread-overlap: A facing point in an overlap is not locked. | Lock it in the source.
unread-path: A route's stretches reach a point that is off its path. | Mend the limits of its stretches.
unread-speed: A speed was lowered or left out to suit the signalling. | Check braking at the real speed by other means.
no-detection: A section has no train detection. | Show that the line block or a driver's sight stands in for it.
point-fixed: A point that the interlocking does not work was read as plain track. | Check that it is held that way.
bad-archive: The archive cannot be unpacked. | Export it again with no password.
overlap-mismatch: An overlap does not agree with its route. | Make the two agree in the source.
overlap-empty: An overlap lists no sections. | List them in the source.
overlap-unlocked: The source does not lock an overlap. | Give the overlap its locking in the source.
off-the-track: Something lies beyond the end of its track. | Correct its position or the track's length.
end-unstated: The file does not say how a track ends. | Add a buffer stop or an open end.
signal-not-worked: The interlocking does not work this signal. | Add it to the interlocking's assets if it should.
signal-added: A signal was added where the file has none. | Add a signal of your own if trains enter there.
segment-unplaced: A segment is on no track of the layout. | Place it in the source.
table-missing: The layout's table was not found and so was derived. | Put the table beside the layout to have it checked.
table-incomplete: The source's routes lack some entries. | List them in the source to have them checked.
no-track: The file describes no track. | Export the infrastructure too.

# The layout
link-not-mutual: An element's neighbour does not name it back. | Make the two name each other.
ambiguous-link: Two elements meet more than once. | Give the port as well as the element.
signal-misplaced: A signal is not at a joint between two sections. | Correct its from and to.
duplicate-signal: Two joined stations both have a signal at one joint. | Leave it to the station that it leads into.
section-too-complex: A section has too many ways through it. | Divide it into several sections.
overlap-too-complex: An overlap goes round a ring or forks too often. | Give the elements their lengths or shorten the overlap.
too-many-routes: The layout allows too many routes. | Add signals or divide the station.
proof-empty: The proof has no signals, routes or trains to speak of. | Check that the whole station was read.
signal-missing: A train reaches points, a crossing or the way of another train without passing a signal. | Add a signal at the way in.
foul-unprotected: A train reaches foul track with no route. | Add a signal and a route before that section.
one-way-line: No signal faces a train from this boundary, so the line is taken to be one-way. | Add the home signal or a fixed one.
link-missing: Nothing asks the far side before a train is sent over a boundary. | Give the boundary a link.
indication-unused: An approach indication is given where no route can use it. | Remove it.
siding-unheld: Nothing holds a vehicle in a siding. | Add a signal, trap points or a derailer.

# The rows of the table
path-missing: No path leads from the route's entry to its exit. | Correct the entry or the exit.
path-reverses: The route's path needs a reversal. | Divide it into two routes.
path-obstructed: No train can run over this path safely. | Remove the route or change the layout.
exit-unnamed: The route ends at a signal with lamp proving but names the end of the line. | Make that signal its exit.
via-wrong: The route does not list the signals that it passes. | Correct its via or end it sooner.
signal-fixed: The route clears a signal that is fixed at stop. | Remove the route or the signal's key fixed.
section-missing: A section of the path is not proved clear. | Add it to the route's sections.
section-extra: A listed section is off the path. | Remove it or make it a flank section.
section-order: The sections are not in running order. | List each once in the order in which the train meets them.
point-missing: A point of the path is not called. | Add it with its lie.
point-wrong: A point is called the wrong way. | Correct its lie.
point-extra: A listed point is off the path and is locked as a flank point. | Move it to the flank points or remove it.
point-contradiction: A point is called both ways. | Keep one lie.
approach-missing: The approach omits the section behind the entry signal. | Add that section.
conflict-missing: Nothing keeps apart two routes that share or foul track. | Add each to the other's conflicts.
conflict-one-way: Only one of two routes lists the other. | Add each to the other's conflicts.
overlap-missing: The route has no overlap although its exit signal needs one. | Add the overlap's sections.
overlap-section-missing: A section of the overlap is not held. | Add it to the overlap's sections.
overlap-section-extra: A listed section is off the overlap. | Remove it.
overlap-section-order: The overlap's sections are not in running order. | List each once in running order.
overlap-point-missing: A point in the overlap is not called. | Add it with its lie.
overlap-point-wrong: A point in the overlap is called the wrong way. | Correct its lie.
overlap-point-extra: A listed point is off the overlap. | Move it to the flank points or remove it.
overlap-unproved: Some trains reach a signal by no route that could lock its overlap. | Add a signal and a route in rear.
foul-section-missing: A section where a train may stand foul is not proved clear. | Add it to the flank sections.
entrance-section-missing: A section from which a train runs in with no signal is not proved clear. | Add it to the flank sections.
crossing-missing: A level crossing on the route is not listed. | Add it to the route's level crossings.
road-never-opens: An automatic route keeps a level crossing closed for ever. | Make its signal a controlled one.
flank-gap: A flank lacks protection that the layout offers. | Add the points and signals that are named.
flank-open: A flank is open to a boundary. | Add a signal, trap points or a derailer.
flank-contradiction: The route holds its own signal at stop. | Remove it from the flank signals.
on-sight-unprotected: A standing train could run out at a shunt or call-on move. | Make it a main route or add a signal.
on-sight-against-neighbour: A move on sight leaves onto a line where the neighbour may send a train. | End it at a signal or give the boundary a link.
route-missing: The layout allows a route that the table lacks. | Add it if it is wanted.
route-unusable: A route could not be used in an otherwise empty station. | Check its entries for one that can never be met.

# Times and distances
release-delay-short: A section counts as clear sooner than it may lose a train. | Make release_delay at least detection_loss.
point-cutoff-short: A point's drive is cut off before it can finish. | Make point_cutoff longer than point_throw.
approach-time-short: Approach locking ends before a train could have stopped. | Lengthen approach_release to the time that is named.
approach-length-short: The approach does not show every train that can no longer stop. | Add the sections in rear that are named.
braking-distance-short: A driver cannot stop between the first caution and the red. | Move the signals apart, add an aspect, or lower the speed.
overlap-time-short: The overlap is released before a train could have stopped. | Lengthen overlap_release to the time that is named.
overlap-past-signal: An overlap reaches past the next signal and that signal's own overlap. | Lengthen the second overlap or move the signals apart.
on-sight-wait-unchecked: Nothing shows that a train has stopped before a move on sight is let in against it. | Give the section its length and speed.

# Level crossings
approach-too-short: The approach is too short for the warning time at line speed. | Lengthen it or lower the speed.
run-up-too-short: A hidden train that starts from over the speed unit may come too soon. | Lengthen the outer section.
block-too-short: The crossing's block section is too short. | Lengthen it as the message says.
section-short: A train passes a section too quickly for relays whose delays differ. | Lengthen it or use quicker relays.
opening-too-short: A train may come before the road has been open for its least time. | Lengthen the block section or lower least_open.
confirm-clear-raised: The time to confirm a clear side is too short for the relays and was raised. | Give confirm_clear the time that is named.
barriers-turn-back: Barriers that have started to rise may fall again. | Lengthen the block section.
turnaround-unused: The sections are too short for the turnaround to be used. | Leave it out.
barriers-too-late: A train may come before the barriers are down. | Lengthen the warning time or lower them sooner.
barriers-early: The barriers start to fall before the road can be clear. | Lengthen their delay.
turnaround-too-short: A train may be back before it can be given a warning. | Lengthen the turnaround.
closes-again: A slow train that is leaving closes the road again. | Shorten the block section or accept the extra closing.
board-clock: The clock does not suit the board. | Use the board's own clock.

# The generated logic
hdl-differs: The generated HDL is not equivalent to the rules. | Do not use it. Report this as a fault of Leverframe.
cosimulation: The HDL and the reference differ in simulation. | Do not use either. Report this with mismatch.vcd.
