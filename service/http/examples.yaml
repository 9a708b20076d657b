# The examples in the OpenAPI document. A test checks that the answers are the real ones.
network: &network
  base_mva: 100
  buses:
  - {id: north}
  - {id: south}
  branches:
  - {id: link, from_bus: north, to_bus: south, r_pu: 0.02, x_pu: 0.08, rating_mw: 120, cost_per_mwh: '1.80'}
  units:
  - {id: dam, kind: generator, bus: north, p_mw: 90, v_pu: 1.02, slack: true}
  - {id: city, kind: load, bus: south, p_mw: 90, q_mvar: 20}
submission:
  period: {start: '2026-03-02T14:00:00+01:00', minutes: 60}
  network: *network
  readings:
  - {unit: dam, mwh: 81.4}
  - {unit: city, mwh: 80}
  tariff:
    currency: EUR
    loss: {price_per_mwh: '62.50', generator_share: 0.45, quantity: metered}
    trm: {price_per_mwh: branch_rate}
    cost: {basis: branch_rate}
  draft: true
stored_network:
  id: net_6f726fb7cbe80403185f694c08690799
  name: null
  base_mva: 100.0
  counts: {buses: 2, branches: 1, units: 2, islands: 1}
  voltage_check:
    verdict: no_voltages
    detail: The file has a flat start or no voltages, so there is nothing to compare.
    buses_checked: 0
    buses_agreeing: 0
    largest_mismatch_mva: null
  warnings: []
settlement:
  id: stl_6c44cada5758e1883083bea5
  status: succeeded
  progress: {done: 1, total: 1}
  error: null
  submitted_at: '2026-03-02T14:05:00Z'
  submitted_by: operator
  finished_at: '2026-03-02T14:05:00Z'
  cancelled_by: null
  market: default
  period: {start: '2026-03-02T13:00:00Z', minutes: 60}
  network: net_6f726fb7cbe80403185f694c08690799
  draft: true
  revision: 1
  run: null
  revises: null
  superseded_by: null
  voided_at: null
  voided_by: null
  void_reason: null
  statement:
    currency: EUR
    system: {generation_mw: 81.377266, load_mw: 80.0, loss_mw: 1.377266, metered_loss_mw: 1.4,
      unaccounted_mw: 0.022734, loss_mvar: 5.509063, slack_imbalance_mw: -0.022734, islands: 1}
    totals:
      loss: {mw: 1.4, mwh: 1.4, mvar: null, unaccounted_mw: 0.022734, charge: '87.50'}
      usage: {mw: 81.377266, mwh: 81.377266, charge: '0.00'}
      trm: {mw: 38.622734, mwh: 38.622734, charge: '69.52'}
      cost: {charge: '146.48'}
      total: '303.50'
    unassigned:
      loss: {mw: 0.0, charge: '0.00'}
      usage: {mw: 0.0, charge: '0.00'}
      trm: {mw: 0.0, charge: '0.00'}
      cost: {mw: null, charge: '0.00'}
    participants:
    - id: city
      loss: {mw: 0.77, mwh: 0.77, mvar: null, unaccounted_mw: 0.012504, charge: '48.13'}
      usage: {mw: 40.688633, mwh: 40.688633, charge: '0.00'}
      trm: {mw: 19.311367, mwh: 19.311367, charge: '34.76'}
      cost: {charge: '73.24'}
      total: '156.13'
    - id: dam
      loss: {mw: 0.63, mwh: 0.63, mvar: null, unaccounted_mw: 0.01023, charge: '39.37'}
      usage: {mw: 40.688633, mwh: 40.688633, charge: '0.00'}
      trm: {mw: 19.311367, mwh: 19.311367, charge: '34.76'}
      cost: {charge: '73.24'}
      total: '147.37'
    warnings: []
    audit:
      engine_version: 0.2.0
      input_sha256: 43b23fc6be4b13fa0da95a8cf5c58cc7123dd22197728193473e31f0b066fea4
      methods:
        tracing: {version: 1, plugin: null}
      network: net_6f726fb7cbe80403185f694c08690799
      seed: null
      tariff:
        currency: EUR
        loss:
          method: tracing
          generator_share: 0.45
          exempt: []
          options: {load_mix_at: receiving}
          price_per_mwh: '62.5'
          quantity: metered
        usage:
          method: tracing
          generator_share: 0.5
          exempt: []
          options: {load_mix_at: receiving}
          price_per_mwh: '0'
          measured_at: sending
        trm:
          method: tracing
          generator_share: 0.5
          exempt: []
          options: {load_mix_at: receiving}
          price_per_mwh: branch_rate
          default_rating_mw: null
        cost:
          method: tracing
          generator_share: 0.5
          exempt: []
          options: {load_mix_at: receiving}
          measured_at: sending
          basis: branch_rate
          price: '1'
          revenue_requirement: null
          residual: null
participant_bill:
  id: city
  loss: {mw: 0.77, mwh: 0.77, mvar: null, unaccounted_mw: 0.012504, charge: '48.13'}
  usage: {mw: 40.688633, mwh: 40.688633, charge: '0.00'}
  trm: {mw: 19.311367, mwh: 19.311367, charge: '34.76'}
  cost: {charge: '73.24'}
  total: '156.13'
  units: [city]
  branches:
  - {id: link, from_bus: north, to_bus: south, loss_mw: 0.757496, usage_mw: 40.688633,
    trm_mw: 19.311367, loss: '47.35', usage: '0.00', trm: '34.76', cost: '73.24', total: '155.35'}
  next: null
  adjustments:
  - {reason: unaccounted, loss: '0.78', usage: '0.00', trm: '0.00', cost: '0.00', total: '0.78'}
problem:
  type: about:blank
  title: Unprocessable Entity
  status: 422
  code: invalid_input
  detail: 'Reading for ''citty'': The network has no unit ''citty''. Correct the id, or add the unit.
    Did you mean ''city''? See ''errors'' for this and 1 more.'
  errors:
  - {pointer: /readings/1/unit, detail: 'Reading for ''citty'': The network has no unit ''citty''. Correct
      the id, or add the unit. Did you mean ''city''?'}
  - {pointer: /readings, detail: 'Unit ''city'' is in service but has no reading. Add one, take it out
      of service, or set ''missing_readings'' to ''zero'' or ''network''.'}
