// Which controls to offer. The API decides what a role may do; this only spares it a refusal.

/** @type {(...roles: Caller["role"][]) => (caller: Caller) => boolean} */
const anyOf =
  (...roles) =>
  ({ role }) =>
    roles.includes(role);

export const isOperator = anyOf("operator");
export const isParticipant = anyOf("participant");
export const maySubmit = anyOf("operator", "submitter");
export const mayBill = anyOf("operator", "billing");
export const mayDeliver = anyOf("operator", "submitter", "meter_agent");
export const maySum = anyOf("operator", "billing", "participant");
export const maySeeAll = anyOf("operator", "submitter", "billing");
export const mayRead = anyOf("operator", "submitter", "billing", "participant");
