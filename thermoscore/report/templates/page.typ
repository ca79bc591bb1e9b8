// All content comes in as JSON and is set as text, so nothing in it is read as markup.
#let doc = json(bytes(sys.inputs.document))
#let (ink, muted, rule, accent) = ("#1b2430", "#525d6b", "#d9dee5", "#0b5c96").map(rgb)

#set document(title: doc.title, date: none)
#set text(font: "DejaVu Sans", size: 8.5pt, fill: ink, lang: "en", ligatures: false)
#set page(paper: "a4", margin: (x: 16mm, top: 12mm, bottom: 15mm), footer: context {
  set text(size: 7pt, fill: muted)
  doc.footer + h(1fr) + counter(page).display("1 / 1", both: true)
})
#set par(spacing: 0.8em)
#show heading.where(level: 1): set text(size: 17pt)
#show heading.where(level: 2): it => block(above: 1.8em, below: 0.9em, sticky: true, width: 100%,
  stroke: (bottom: 1pt + ink), inset: (bottom: 4pt), text(size: 12pt, it.body))
#show heading.where(level: 3): set text(size: 10pt, fill: accent)

#let small(body) = text(size: 7.2pt, fill: muted, body)
#let title(body) = block(sticky: true, below: 0.6em, text(weight: "bold", body))
#let entry(c) = {
  if c.swatch != none { box(circle(radius: 2.8pt, fill: rgb(c.swatch))) + h(3pt) }
  if c.link != none { link(c.link, text(fill: accent, c.text)) } else { c.text }
  if c.detail != "" { linebreak() + text(size: 0.78em, weight: "regular", fill: rgb("#3f4957"), c.detail) }
}
#let drawing(svg, alt) = image(bytes(svg), format: "svg", width: 100%, alt: alt)

#let show-text(b) = {
  let lines = b.lines.map(par)
  if b.style == "small" { block(above: 1em, sticky: b.lines.len() == 1, small(lines.join())) } else {
    let (edge, fill) = if b.style == "warning" { (rgb("#c77700"), rgb("#fff8ec")) } else { (accent, rgb("#f1f6fb")) }
    block(width: 100%, above: 1.3em, inset: 8pt, fill: fill, stroke: (left: 2.5pt + edge), lines.join())
  }
}

#let show-findings(b) = block(width: 100%, above: 1.3em, inset: 8pt, breakable: false, fill: rgb("#f1f6fb"), stroke: (left: 2.5pt + accent), {
  for line in b.before { par(text(weight: "bold", line)) }
  for group in b.groups {
    if group.title != "" { block(above: 1.2em, width: 100%, stroke: (bottom: 0.4pt + rule), inset: (bottom: 3pt), small(strong(group.title))) }
    grid(columns: (1fr,) * (if group.findings.len() == 4 { 2 } else { calc.min(group.findings.len(), 3) }), gutter: 9pt, ..group.findings.map(f => {
      par(text(fill: accent, weight: "bold", size: 7.8pt, f.question))
      par(text(weight: "bold", size: 10pt, f.answer) + if f.aside != "" { small(" (" + f.aside + ")") })
      par(leading: 0.42em, text(size: 7.6pt, f.evidence))
    }))
  }
  for line in b.after { par(small(line)) }
})

#let show-table(b) = block(above: 1.4em, breakable: b.rows.len() > 13, {
  title(b.title)
  set text(size: if b.columns.len() > 8 { 6.8pt } else { 7.6pt })
  set par(leading: 0.4em)
  let numbers = b.columns.len() - b.labels
  table(
    columns: if numbers == 0 { (auto, 1fr) + (auto,) * (b.labels - 2) } else { (auto,) * b.labels + (if b.columns.len() < 4 { 32mm } else { 1fr },) * numbers },
    align: (x, y) => (if x < b.labels { left } else { right }) + (if y == 0 { bottom } else { horizon }),
    stroke: (x, y) => (bottom: if y == 0 { 0.6pt + ink } else { 0.4pt + rule }),
    inset: (x: if b.columns.len() > 8 { 1.5pt } else { 3.5pt }, y: 3.2pt),
    table.header(..b.columns.map(c => text(weight: "bold", size: 0.95em, entry(c)))),
    ..b.rows.flatten().map(c => table.cell(fill: if c.fill != none { rgb(c.fill) }, entry(c))),
  )
  if b.caption != "" { small(b.caption) }
})

#let show-figure(b) = block(above: 1.4em, breakable: b.kind == "gallery" and b.svgs.len() > 3, {
  title(b.title)
  if b.legend.len() > 0 { block(sticky: true, text(size: 7.5pt, b.legend.map(c => box(entry(c))).join(h(9pt)))) }
  if b.kind == "picture" { drawing(b.svg, b.title) } else {
    grid(columns: (1fr,) * (if b.svgs.len() == 3 or b.svgs.len() > 8 { 3 } else { 2 }), gutter: 6pt, ..b.svgs.map(svg => drawing(svg, b.title)))
  }
  small(b.caption)
})

#text(fill: accent, weight: "bold", size: 8pt, doc.kicker)
#block(above: 0.9em, below: 1.1em, heading(level: 1, doc.title))
#text(fill: muted, doc.subtitle.map(par).join())

#for b in doc.blocks {
  if b.kind == "heading" { heading(level: b.level, b.text) }
  else if b.kind == "text" { show-text(b) }
  else if b.kind == "findings" { show-findings(b) }
  else if b.kind == "table" { show-table(b) }
  else { show-figure(b) }
}
