import { bytes } from "../core/arrays";
import { button, el, keepKeys, labelled, shorten } from "../core/dom";
import type { LinkState } from "../core/link";
import { commit, type Model, watch } from "../core/model";
import { standingFeature } from "./featured";
import type { ColumnsState, ComparisonState, Report } from "./state";

function ruleOf({ rule, rule_summary }: Report, apply: (() => void) | null): HTMLElement {
  const code = el("code", "ipp-rule-text", rule);
  const copy = button("Copy", () => {
    // There is no clipboard over plain HTTP, and then the text is at least selected.
    getSelection()?.selectAllChildren(code);
    navigator.clipboard?.writeText(rule).then(
      () => (copy.textContent = "Copied"),
      () => undefined,
    );
  });
  const parts = rule
    ? [el("b", "", "Rule"), code, copy, apply && button("Select by rule", apply)]
    : [];
  return el("div", "ipp-bar ipp-rule", ...parts, el("span", "ipp-muted", rule_summary));
}

/** What sets the selection apart: the leading columns, and a rule. */
export function reportOf(
  model: Model<ColumnsState>,
  comparison: Model<ComparisonState>,
  link: Model<LinkState>,
): HTMLElement {
  const isOffline = Boolean(link.get("offline"));
  const against = labelled(el("select", "ipp-select"), "Compare with");
  against.onchange = () => commit(comparison, { against: against.value });
  against.disabled = isOffline;
  const [selected, others, body] = [el("b"), el("span", "ipp-muted"), el("div")];
  const head = el("div", "ipp-bar", selected, "against", against, others);
  const root = el("div", "ipp ipp-contrast", head, body);
  keepKeys(root);

  const finding = ({ name, title, strength, summary, copies }: Report["findings"][number]) => {
    const bar = el("i");
    bar.style.width = `${Math.round(100 * strength)}%`;
    const colour = button(title, () => model.send({ action: "color", name }));
    [colour.className, colour.title] = ["ipp-finding-name", `Colour by ${shorten(name, 200)}`];
    const meter = el("span", "ipp-strength", bar);
    meter.title = `How well it separates alone: ${strength.toFixed(2)} of 1`;
    const words = el("span", "", summary, copies && el("span", "ipp-muted", ` · ${copies}`));
    return el("div", "ipp-finding", meter, colour, words);
  };
  const show = () => {
    const report = comparison.get("report");
    // A featured row has its own explanation.
    const isFeatured = standingFeature(model, { mask: bytes(link.get("mask")) });
    root.hidden = !report || !model.get("show_contrast") || Boolean(isFeatured);
    if (!report) return;
    const names = ["", ...comparison.get("against_options")];
    against.replaceChildren(...names.map((one) => new Option(shorten(one, 30) || "the rest", one)));
    against.value = comparison.get("against");
    selected.textContent = report.selected;
    others.textContent = report.others;
    const apply = () => model.send({ action: "rule", rule: report.rule });
    body.replaceChildren(
      el("div", "ipp-findings", ...report.findings.map(finding)),
      el("div", report.findings.length ? "ipp-muted" : "", report.summary),
      report.rule_summary && ruleOf(report, isOffline ? null : apply),
    );
  };
  watch(comparison, ["report", "against", "against_options"], show);
  watch(model, ["show_contrast", "_featured"], show);
  show();
  return root;
}
