// Which controls to offer. The API decides what a role may do; this only spares it a refusal.

export const maySubmit = ({ role }) => role === "operator" || role === "submitter";
export const maySum = ({ role }) => role !== "submitter";
