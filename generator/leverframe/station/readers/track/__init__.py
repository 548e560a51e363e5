"""From track with things placed along it, as railML and ts2 give it, to elements, sections and routes.

A reader fills a `TrackPlan`. `chains` follows it from junction to junction, `cuts` puts each signal at a
joint, `sections` divides the track at those joints, and `assembly` names it all and makes the layout.
`tracing` completes the routes that the source gives only in outline.
"""
