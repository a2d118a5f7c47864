/** Steps through a problem as a textbook works it. */
import type { Lesson } from "../messages";
import { Stepper } from "./Stepper";

export function ByHand({ lesson }: { lesson: Lesson }) {
  return (
    <>
      <h2>{lesson.title}</h2>
      <p>{lesson.summary}</p>
      <Stepper label="The steps by hand" steps={lesson.steps}>
        {(step) => (
          <>
            <p>{step.sentence}</p>
            <Tableau rows={step.tableau} />
            {step.arithmetic.map((line) => (
              <p key={line} class="small">
                {line}
              </p>
            ))}
          </>
        )}
      </Stepper>
      <h3>How to read a tableau</h3>
      {lesson.rules.map((rule) => (
        <p key={rule}>{rule}</p>
      ))}
    </>
  );
}

function Tableau({ rows }: { rows: Lesson["steps"][number]["tableau"] }) {
  return (
    <div class="tableau">
      <table>
        <tbody>
          {rows.map((row, i) => (
            <tr key={i}>
              {row.map(({ text, cost, marks }, j) => {
                const Tag = marks.includes("label") ? "th" : "td";
                return (
                  <Tag key={j} data-marks={marks.join(" ")} class={cost ? "route" : ""}>
                    {cost && <span class="corner-cost">{cost}</span>}
                    {text}
                  </Tag>
                );
              })}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
