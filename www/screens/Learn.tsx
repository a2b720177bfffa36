import type { JSX } from "preact";
import type { Lesson } from "../generated/entrospect.js";
import { chooseFiles } from "../parts/Choosers.tsx";
import { Glossary } from "../parts/Glossary.tsx";
import { Problems } from "../parts/Notices.tsx";
import { Picture } from "../parts/Picture.tsx";
import { chosen, isSimulating, lesson, link, own, ownTask, settings, shown, usesOwn } from "../state/learn.ts";
import { catalogue, masked } from "../state/study.ts";

function Sliders({ sliders }: Lesson): JSX.Element {
  const move = (key: string, value: string): void =>
    void (chosen.value = { ...chosen.value, settings: { ...chosen.value.settings, [key]: value } });
  return (
    <div class="sliders">
      {sliders.map(({ key, label, least, most, step }, index) => (
        <label key={key}>
          <span>
            {label}: <strong>{settings.value[index]}</strong>
          </span>
          <input
            type="range"
            aria-label={label}
            min={least}
            max={most}
            step={step}
            value={settings.value[index]}
            onInput={(event) => move(key, event.currentTarget.value)}
          />
        </label>
      ))}
    </div>
  );
}

function Own({ standsFor }: { standsFor: string }): JSX.Element {
  if (!ownTask.value) {
    return (
      <button class="link" onClick={() => ((usesOwn.value = true), chooseFiles())}>
        Use a recording of your own in place of {standsFor}
      </button>
    );
  }
  return (
    <label>
      <input type="checkbox" checked={usesOwn.value} onChange={() => (usesOwn.value = !usesOwn.value)} /> Use{" "}
      {own.current.value && `${own.current.value.channel} of `}
      {ownTask.value.member.recording} in place of {standsFor}
    </label>
  );
}

function Live({ index }: { index: number }): JSX.Element {
  const { input, output } = shown.latest.value ?? {};
  if (isSimulating.value || !output || input?.index !== index) {
    return (
      <p class="empty" role="status">
        {isSimulating.value ? "Simulating 27 children and running this study's recipe on them…" : "Working…"}
      </p>
    );
  }
  return (
    <div data-testid="lesson" aria-busy={!shown.current.value}>
      <dl class="readings">
        {output.readings.map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      <div class="figures">
        {output.figures.map(([caption, drawing], index) => (
          <figure
            key={index}
            style={{ flex: `${drawing.width} 1 ${drawing.width}px`, maxWidth: `min(100%, ${1.5 * drawing.width}px)` }}
          >
            <Picture drawing={drawing} label={caption} />
            <figcaption>{caption}</figcaption>
          </figure>
        ))}
      </div>
    </div>
  );
}

export function Learn(): JSX.Element {
  const { lessons } = catalogue;
  const open = lesson.value;
  const pages = [
    ...lessons.map(({ name, title }, index) => [name, `${index + 1}. ${title}`]),
    ["glossary", "Every measure, defined"],
  ];
  return (
    <div class="learn">
      <ul aria-label="Lessons">
        {pages.map(([name, title]) => (
          <li key={name}>
            <a href={`#learn/${name}`} aria-current={name === chosen.value.name ? "page" : undefined}>
              {title}
            </a>
          </li>
        ))}
      </ul>
      {open ? (
        <section class="card lesson" aria-label={open.title}>
          <h2>{open.question}</h2>
          <p>{open.explanation}</p>
          <Sliders {...open} />
          <Problems problems={[shown.problem.value, open.own ? masked(own.problem.value) : undefined]} />
          <Live index={lessons.indexOf(open)} />
          <p>
            <strong>Try this.</strong> {open.to_try}
          </p>
          <div class="row">
            {open.own && <Own standsFor={open.own} />}
            <span class="spacer" />
            <a href={link.value}>Link to these settings</a>
          </div>
        </section>
      ) : (
        <Glossary />
      )}
    </div>
  );
}
