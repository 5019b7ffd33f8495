/** A map without a file: lines and their stations, typed or pasted. */
import { useDebouncedValue } from "@mantine/hooks";
import { uploadFile } from "../client/transport.js";
import { useAction, useAnswer } from "../client/queries.js";
import { navigate, useParameter, withParameters } from "../parts/address.js";
import { Field, submitting } from "../parts/fields.js";
import { Heading, Pending } from "../parts/views.js";
import { ProblemNote, Warnings } from "../parts/notes.js";
import { useDraft } from "../parts/hooks.js";
import { Closing, type EarlierMap, useEarlierMap } from "./earlierMap.js";
import { Preview, useInspection } from "./Preview.js";
import { questionIn } from "./ReadQuestion.js";
import { inTypedRows, readTyped, typedFile, typedText } from "./typedLines.js";

const PAUSE_MS = 400;
const SAMPLE = `Red: Harbour, Market, Castle, Park
Blue: Market, Castle, Park, Airport
Green: Harbour, Market, Castle`;

const TYPING_HINT =
  "Give a branch a second row with the same name. You can also paste cells from a spreadsheet.";
const PASTED_HINT = "These are cells of a table. In the next step you can correct how they are read.";

export function TypingView() {
  const fileId = useParameter("file");
  const { data, error } = useAnswer("StoredFile", fileId ? { id: fileId, asText: true } : undefined);
  const earlier = useEarlierMap();
  if ((fileId && !data) || earlier.isLoading) return <Pending problem={error ?? earlier.error} />;
  return <Typing first={data?.file?.text ? typedText(data.file.text) : ""} earlier={earlier} />;
}

function Typing({ first, earlier }: { first: string; earlier: EarlierMap }) {
  const [{ text, title }, setDraft, forgetDraft] = useDraft(`typed ${earlier.draftName}`, {
    text: first,
    title: earlier.map?.name ?? "",
  });
  const [settled] = useDebouncedValue(text, PAUSE_MS);
  const optionsOf = (isPasted?: boolean) => (isPasted ? {} : { shape: "literal" });
  const { table, isPasted, fault } = readTyped(settled.trim() ? settled : SAMPLE);
  const inspected = useInspection(table ? { content: table, options: optionsOf(isPasted) } : undefined);

  const { run, busy, error } = useAction();
  const make = async (name: string) => {
    const typed = readTyped(text);
    if (typed.fault) return;
    const fileId = await uploadFile(typedFile(typed, name));
    if (typed.isPasted) navigate(withParameters({ map: earlier.map?.id, title: name }, `/files/${fileId}`));
    else await earlier.makeMap({ fileId, name, options: optionsOf() }).then(forgetDraft);
  };
  const problem = isPasted ? inspected.problem : inTypedRows(inspected.problem);
  return (
    <div className="workbench typing">
      <Heading
        title="Type your lines"
        about="A row for each line: its name, a colon, and its stations in order."
      />
      <Preview {...inspected} isOutdated={!!fault} />
      <form className="panel" onSubmit={submitting(() => run(() => make(title.trim() || "My map")))}>
        <section>
          <Field
            label="Lines and their stations"
            rows={9}
            placeholder={SAMPLE}
            required
            autoFocus
            spellCheck={false}
            value={text}
            onChange={(event) => setDraft({ text: event.target.value, title })}
          />
          <p className={fault ? "problem" : "hint"} role="status">
            {fault ?? (isPasted ? PASTED_HINT : TYPING_HINT)}
          </p>
          <ProblemNote problem={fault || (isPasted && questionIn(problem)) ? undefined : problem} />
          <Warnings title="from reading it" warnings={inspected.inspection?.warnings ?? []} open />
          <Field
            label="Title"
            placeholder="My map"
            value={title}
            onChange={({ target }) => setDraft({ text, title: target.value })}
          />
        </section>
        <Closing earlier={earlier} error={inTypedRows(error)} busy={busy}>
          {isPasted ? "Continue" : undefined}
        </Closing>
      </form>
    </div>
  );
}
