/** Keeps track of where each template is used, so that an error inside one points at the user's call and lists the way in. */
import type { Span } from "../../../grammar/source.ts";
import type { Problem } from "../../diagnostics/problem.ts";
import type { Checker, Scope, Template } from "../context.ts";

/** How far templates may lead into each other. */
export const DEEPEST_TEMPLATE = 256;
const SHOWN_STEPS = 6;

export function newTemplate(user: Scope, describe: () => string): Template {
  return { describe, depth: (user.frame.unit.template?.depth ?? 0) + 1, uses: [] };
}

export function noteUse(template: Template | undefined, span: Span, { checker, frame: { unit } }: Scope): void {
  if (unit.quiet || !template) return;
  template.uses.push({ span, user: unit.template });
  checker.usedTemplates.push(template);
}

/** The place outside all templates that first led to `span`. */
export function outermostUse(span: Span, template: Template | undefined): Span {
  const [use] = template?.uses ?? [];
  return template && use && (use.user?.depth ?? 0) < template.depth ? outermostUse(use.span, use.user) : span;
}

/** A place in a template that leads to a problem: the problem's own, or a use of the next step's template. */
interface Step {
  readonly template: Template;
  readonly span: Span;
  readonly problem: Problem;
  readonly next?: Step;
}

/** Reports each problem at every use outside a template that leads to it, by the shortest way. */
export function publishTemplateProblems({ templateProblems, problems }: Checker): void {
  const groups = new Map<string, Map<Template, Step>>();
  for (const { problem, template } of templateProblems) {
    const key = keyOfProblem(problem, problem.span);
    const steps = groups.get(key) ?? new Map<Template, Step>();
    groups.set(key, steps.set(template, { template, problem, span: problem.span }));
  }
  const published = new Set<string>();
  for (const steps of groups.values()) {
    const roots = new Set<string>();
    for (const step of steps.values()) {
      const { problem } = step;
      for (const { span, user } of step.template.uses) {
        if (user && !steps.has(user)) steps.set(user, { template: user, span, problem, next: step });
        const [root, wording] = [
          keyOfProblem(problem, span),
          keyOfProblem(problem, span) + JSON.stringify(problem.details),
        ];
        if (user || roots.has(root) || published.has(wording)) continue;
        roots.add(root);
        published.add(wording);
        problems.push({ ...problem, span, related: [...wayIn(step), ...(problem.related ?? [])] });
      }
    }
  }
}

function keyOfProblem({ entry }: Problem, { file, start, end }: Span): string {
  return [entry.code, file.path, start, end].join();
}

/** Of a long way, only the two ends. */
function wayIn(first: Step): NonNullable<Problem["related"]> {
  const steps: Step[] = [];
  for (let step: Step | undefined = first; step; step = step.next) steps.push(step);
  steps.splice(SHOWN_STEPS / 2, Math.max(0, steps.length - SHOWN_STEPS));
  return steps.map(({ span, template }) => ({ span, message: `in \`${template.describe()}\`` }));
}
