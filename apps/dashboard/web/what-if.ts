import { groupedBy } from '@cellcast/kit';
import type { CacheSettings, RadioPlan, SchemeName } from '@cellcast/planner';
import type { AreaStatusDocument, PreviewDocument } from '@cellcast/wire';
import { areaPath, call, causeOf, needsToken } from './common/api';
import { byId, element, setContent, setOptions } from './common/dom';
import { carrierName, count, figure, percent, schemeTitle } from './common/format';
import { type Idea, ideasFor, type SettingsChange, sizeText } from './ideas';

const TYPING_PAUSE_MS = 300;

type Values = Record<'scheme' | 'channels' | 'policy' | 'size' | 'subframes' | 'mcs', string>;

function valuesOf(
  { settings }: AreaStatusDocument,
  { delivery, cache }: SettingsChange = {},
): Values {
  return {
    scheme: delivery?.scheme ?? settings.delivery.scheme,
    channels: String(delivery?.channels ?? settings.delivery.channels),
    policy: cache?.policy ?? settings.cache.policy,
    size: String(cache?.size ?? sizeText(settings.cache.size)),
    subframes: String(settings.radio?.subframes ?? ''),
    mcs: String(settings.radio?.mcs ?? ''),
  };
}

function same(a: Values, b: Values): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

function verdict({ predictedCost, current }: PreviewDocument, tag: 'strong' | 'span'): HTMLElement {
  const before = current.predictedCost ?? 0;
  const saved = before - predictedCost;
  const share = Math.abs(saved) / before;
  if (!(share >= 0.0005)) return element(tag, '', 'No change');
  const amount = Number.isFinite(share) ? percent(share, 1) : figure(-saved);
  return saved > 0
    ? element(tag, 'good', `Saves ${amount}`)
    : element(tag, 'bad', `Costs ${amount} more`);
}

function costs({ predictedCost, current, simulated }: PreviewDocument): string {
  return `${figure(current.predictedCost)} → ${simulated ? '≈' : ''}${figure(predictedCost)}`;
}

function layoutOf({ channelsUsed, videos, total }: PreviewDocument): string {
  const groups = groupedBy(videos, ({ scheme }) => scheme);
  const schemes = groups.map((rows) => `${rows.length} ${rows[0].scheme}`).join(', ');
  return count(channelsUsed, 'channel') + (videos.length === total ? `; ${schemes}` : '');
}

function airtimeOf(radio: RadioPlan): string {
  const { unicastAirtime: needed, unicastAirtimeLimit: limit } = radio;
  return `With ${carrierName(radio)}, unicast needs ${percent(needed)} of the mean cell and has ${percent(limit)}.`;
}

/** Ready answers and a form, both previewed by the controller's planner. */
export class WhatIf {
  private area!: AreaStatusDocument;
  private ideas: { idea: Idea; button: HTMLButtonElement }[] = [];
  private previews = new Map<string, Promise<PreviewDocument>>();
  /** Rises with every edit, so that a slow answer never overwrites a newer one. */
  private edits = 0;
  private typing?: number;
  private readonly fields = {
    scheme: byId<HTMLSelectElement>('scheme'),
    channels: byId<HTMLInputElement>('channels'),
    policy: byId<HTMLSelectElement>('policy'),
    size: byId<HTMLInputElement>('size'),
    subframes: byId<HTMLInputElement>('subframes'),
    mcs: byId<HTMLInputElement>('mcs'),
  };
  private readonly applyButton = byId<HTMLButtonElement>('apply');

  constructor(private readonly onApplied: () => void) {
    byId('change').addEventListener('input', () => this.edited(TYPING_PAUSE_MS));
    byId('change').addEventListener('submit', (event) => {
      event.preventDefault();
      // Enter in a field only previews: changing the network takes the button.
      if (document.activeElement instanceof HTMLInputElement) return;
      void this.apply();
    });
    byId('reset').addEventListener('click', () => this.fill(valuesOf(this.area)));
  }

  offer(schemes: SchemeName[]): void {
    if (this.fields.scheme.length > 0) return;
    setOptions(
      this.fields.scheme,
      schemes.map((scheme) => [scheme, schemeTitle(scheme)]),
      'hmsc',
    );
  }

  /** Takes a new plan in force. What the operator has typed for the same area stays. */
  show(area: AreaStatusDocument): void {
    const keep = this.area?.id === area.id && !same(this.values(), valuesOf(this.area));
    this.area = area;
    this.previews.clear();
    this.fields.policy.disabled = this.fields.size.disabled = area.tiered;
    for (const label of document.querySelectorAll<HTMLElement>('#change .radio'))
      label.hidden = !area.settings.radio;
    const focused = this.ideas.findIndex(({ button }) => button === document.activeElement);
    this.ideas = ideasFor(area).map((idea) => ({ idea, button: this.ideaButton(idea) }));
    byId('ideas').replaceChildren(...this.ideas.map(({ button }) => button));
    this.ideas[focused]?.button.focus();
    this.fill(keep ? this.values() : valuesOf(area));
    void this.answerIdeas();
  }

  private ideaButton({ name, detail, change }: Idea): HTMLButtonElement {
    const button = element(
      'button',
      '',
      element('strong', '', name),
      element('span', 'hint', 'Planning…'),
      element('span', 'hint', detail),
      element('span', 'hint'),
    );
    button.addEventListener('click', () => this.fill(valuesOf(this.area, change)));
    return button;
  }

  /** One at a time, so that a page never takes more than one of the controller's planners. */
  private async answerIdeas(): Promise<void> {
    for (const { idea, button } of this.ideas) {
      if (!button.isConnected) return;
      const [, saving, , cost] = button.children;
      try {
        const preview = await this.preview(valuesOf(this.area, idea.change));
        saving.replaceWith(verdict(preview, 'strong'));
        const isFull = idea.change.delivery?.channels && preview.radio?.binds === 'airtime';
        cost.textContent = costs(preview) + (isFull ? '; airtime is the limit' : '');
      } catch (error) {
        saving.textContent = 'No answer';
        button.title = causeOf(error);
      }
    }
  }

  private values(): Values {
    const typed = Object.entries(this.fields).map(([name, { value }]) => [name, value.trim()]);
    return Object.fromEntries(typed) as Values;
  }

  private fill(values: Values): void {
    for (const [name, field] of Object.entries(this.fields))
      field.value = values[name as keyof Values];
    this.edited(0);
  }

  private changeOf({ scheme, channels, policy, size, subframes, mcs }: Values): SettingsChange {
    const typed = (text: string): string | number => (/^\d+$/.test(text) ? Number(text) : text);
    return {
      delivery: { scheme, channels: Number(channels) },
      cache: this.area.tiered ? undefined : { policy: policy as CacheSettings['policy'], size },
      radio: this.area.settings.radio && { subframes: typed(subframes), mcs: typed(mcs) },
    };
  }

  /** Where the plan in force has no predicted cost, a simulation of it stands in. */
  private async preview(values: Values): Promise<PreviewDocument> {
    const preview = await this.ask(values);
    if (this.area.predictedCost !== null) return preview;
    return { ...preview, current: await this.ask(valuesOf(this.area)) };
  }

  private ask(values: Values): Promise<PreviewDocument> {
    const key = JSON.stringify(values);
    const path = areaPath(this.area.id, 'plan/preview');
    const preview = this.previews.get(key) ?? call<PreviewDocument>(path, this.changeOf(values));
    this.previews.set(key, preview);
    preview.catch(() => this.previews.delete(key));
    return preview;
  }

  private edited(waitMs: number): void {
    const edit = ++this.edits;
    const values = this.values();
    const unchanged = same(values, valuesOf(this.area));
    clearTimeout(this.typing);
    this.applyButton.disabled = true;
    byId<HTMLButtonElement>('reset').disabled = unchanged;
    for (const { idea, button } of this.ideas) {
      button.ariaPressed = String(same(values, valuesOf(this.area, idea.change)));
    }
    if (unchanged) this.say('hint', 'These settings are in force. Change one to see its cost.');
    else if (values.channels === '') this.say('error', 'Give the channel cap as a whole number.');
    else if (/^[\d.,]*$/.test(values.size) && values.size !== '0') {
      this.say('error', 'Give the cache size with its unit, such as 20% or 50GB.');
    } else {
      this.say('hint', 'Planning…');
      this.typing = window.setTimeout(() => void this.forecast(values, edit), waitMs);
    }
  }

  private async forecast(values: Values, edit: number): Promise<void> {
    try {
      const preview = await this.preview(values);
      if (edit !== this.edits) return;
      const how = preview.simulated ? 'From a short simulation' : layoutOf(preview);
      setContent(
        byId('forecast'),
        element('p', '', element('strong', '', costs(preview)), ' ', verdict(preview, 'span')),
        element('p', 'hint', `${how}. Lower bound ${figure(preview.lowerBound)}.`),
        preview.radio && element('p', 'hint', airtimeOf(preview.radio)),
      );
      this.applyButton.disabled = false;
    } catch (error) {
      if (edit === this.edits) this.say('error', `No preview: ${causeOf(error)}`);
    }
  }

  private async apply(): Promise<void> {
    this.applyButton.disabled = true;
    this.say('hint', 'Applying…');
    try {
      await call(areaPath(this.area.id, 'plan'), this.changeOf(this.values()));
      this.onApplied();
    } catch (error) {
      this.applyButton.disabled = false;
      byId('other-token').hidden = !needsToken(error);
      this.say('error', `Not confirmed: ${causeOf(error)}`);
    }
  }

  private say(tone: 'hint' | 'error', text: string): void {
    setContent(byId('forecast'), element('p', tone, text));
  }
}
