/** Draws the controls that the package describes. */
import { useId } from "preact/hooks";
import type { Field, Value } from "./messages";

type Change = (field: Field, value: Value) => void;

export function Form({ fields, onChange }: { fields: Field[]; onChange: Change }) {
  const control = (field: Field) => <Control key={field.id} field={field} onChange={onChange} />;
  const folded = fields.filter((field) => field.isFolded);
  return (
    <div class="form">
      {fields.filter((field) => !field.isFolded).map(control)}
      {folded.length > 0 && (
        <details>
          <summary>More options: rows, factors, rate cards</summary>
          {folded.map(control)}
        </details>
      )}
    </div>
  );
}

function Control({ field, onChange }: { field: Field; onChange: Change }) {
  const id = useId();
  const own = { id, "data-field": field.id };
  switch (field.kind) {
    case "button":
      return (
        <button type="button" class="link" {...own} onClick={() => onChange(field, null)}>
          {field.label}
        </button>
      );
    case "switch":
      return (
        <label class="switch">
          <input
            type="checkbox"
            {...own}
            checked={field.value}
            onChange={(event) => onChange(field, event.currentTarget.checked)}
          />
          {field.label}
        </label>
      );
    case "ticks": {
      const toggled = (value: string) =>
        field.value.includes(value)
          ? field.value.filter((one) => one !== value)
          : [...field.value, value];
      return (
        <fieldset class="ticks" hidden={!field.choices.length}>
          <legend>{field.label}</legend>
          {field.choices.map(([value, text]) => (
            <label key={value}>
              <input
                type="checkbox"
                checked={field.value.includes(value)}
                onChange={() => onChange(field, toggled(value))}
              />
              {text}
            </label>
          ))}
        </fieldset>
      );
    }
    default:
      return (
        <p class="field">
          <label for={id}>{field.label}</label>
          {field.kind === "pick" ? (
            <Pick own={own} field={field} onChange={onChange} />
          ) : (
            <input
              {...own}
              key={field.value}
              defaultValue={field.value}
              onChange={(event) => onChange(field, event.currentTarget.value)}
            />
          )}
        </p>
      );
  }
}

interface PickProps {
  own: { id: string };
  field: Field & { value: string };
  onChange: Change;
}

/** An arrow key would change a closed list at once, and so make an edit of each value on the way. */
function Pick({ own, field, onChange }: PickProps) {
  function openFirst(event: KeyboardEvent) {
    const list = event.currentTarget as HTMLSelectElement;
    if (!["ArrowDown", "ArrowUp"].includes(event.key) || !("showPicker" in list)) return;
    event.preventDefault();
    list.showPicker();
  }
  return (
    <select
      {...own}
      value={field.value}
      onKeyDown={openFirst}
      onChange={({ currentTarget: { value } }) => value !== field.value && onChange(field, value)}
    >
      {field.choices.map(([value, text]) => (
        <option key={value} value={value}>
          {text}
        </option>
      ))}
    </select>
  );
}
