// What the user can do about each notice in one step.
import type { RecordingId, ShownNotice } from "../generated/entrospect.js";
import { chooseFiles } from "../parts/Choosers.tsx";
import { isBlank } from "../state/notes.ts";
import { edit, view } from "../state/study.ts";
import { assume } from "./assumptions.ts";
import { choose } from "./designKeys.ts";
import type { Subset } from "./subset.ts";

export interface Remedy {
  label: string;
  apply: () => void;
}

/** What a remedy can ask of the screen. */
export interface Actions {
  show: (subset: Subset) => void;
  /** Absent where no path can be shown. */
  editPath?: (example: RecordingId | undefined) => void;
  remove: (recordings: RecordingId[]) => void;
}

/** Beyond this many buttons, the lists under the design serve better. */
const MOST_CHOICES = 6;

export function remediesOf({ about, recordings }: ShownNotice, actions: Actions): Remedy[] {
  const { design } = view.value;
  const { editPath, remove } = actions;
  switch (about.code) {
    case "controls_unclear":
    case "no_such_controls":
      return design.groups
        .filter(Boolean)
        .slice(0, MOST_CHOICES)
        .map((group) => ({ label: `“${group}” are the controls`, apply: () => choose("controls", group) }));
    case "no_group_column":
      return about.columns
        .slice(0, MOST_CHOICES)
        .map((column) => ({ label: `Group by “${column}”`, apply: () => choose("group_column", column) }));
    case "recipe_offered":
      return [{ label: "Use this recipe", apply: () => edit({ edit: "take_offered_recipe" }) }];
    case "channels_offered":
      return [{ label: "Use this list", apply: () => edit({ edit: "take_offered_channels" }) }];
    case "channel_lists_disagree":
      return [{ label: "Choose the list…", apply: chooseFiles }];
    case "table_overridden":
      return [
        { label: "Use the table's", apply: () => edit({ edit: "forget_labels", recordings, keeps_subject: true }) },
      ];
    case "named_like_saved":
      return [{ label: "Replace the saved ones", apply: () => replaceSaved(recordings) }];
    case "earlier_rate":
    case "earlier_channel_names":
      return [
        { label: "That is right", apply: () => assume({}) },
        { label: "Remove them", apply: () => remove(recordings) },
      ];
    case "copies":
      return [{ label: "Remove the copies", apply: () => remove(recordings) }];
    case "times_as_subjects":
      return [
        {
          label: "They are one person's",
          apply: () => edit({ edit: "label", recordings, labels: { subject: "Subject 1" } }),
        },
      ];
    case "averaged":
    case "in_two_groups":
    case "dates_as_visits":
    case "names_recur_in_groups":
    case "names_recur_in_folders":
    case "unsure_conditions":
    case "endings_recur":
    case "unlike_paths":
    case "pattern_misses":
    case "row_fits_several":
      return editPath ? [{ label: "Say which part is which", apply: () => editPath(recordings[0]) }] : [];
    default:
      return [];
  }
}

/** Notes are about one person, and a name alone does not show that it is the same. */
function replaceSaved(recordings: RecordingId[]): void {
  const hasNotes = view.value.recordings.some(({ file, notes }) => !file && !isBlank(notes));
  const question =
    "Any identifier, age, notes and annotations of the saved recordings pass to the new files too. Are they the same people's?";
  if (!hasNotes || confirm(question)) edit({ edit: "replace_saved", recordings });
}
