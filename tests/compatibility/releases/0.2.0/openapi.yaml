info:
  description: Who owes what for the grid. Post a network and a period's meter readings, and get each
    participant's loss, usage, TRM and cost charges. Money is a decimal string, and a positive charge
    is paid by the participant.
  title: Gridtally
  version: 0.2.0
security:
- key: []
paths:
  /v1/networks:
    post:
      responses:
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '201':
          description: Stored.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StoredNetwork'
              example:
                id: net_6f726fb7cbe80403185f694c08690799
                name: null
                base_mva: 100.0
                counts:
                  buses: 2
                  branches: 1
                  units: 2
                  islands: 1
                voltage_check:
                  verdict: no_voltages
                  detail: The file has a flat start or no voltages, so there is nothing to compare.
                  buses_checked: 0
                  buses_agreeing: 0
                  largest_mismatch_mva: null
                warnings: []
        '200':
          description: It was stored already.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StoredNetwork'
      summary: Store a network
      description: 'The body is JSON, MATPOWER .m or .mat, PSS/E RAW or RAWX, pandapower, PyPSA, UCTE-DEF
        or a zip

        of CGMES, and may be gzipped. The format is recognised from the content, whatever the content

        type. A form may add a table of `buses` to its `network`, or have tables of `buses` and

        `branches` in its place.'
      tags:
      - Networks
      operationId: store_network
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Network'
            example:
              base_mva: 100
              buses:
              - id: north
              - id: south
              branches:
              - id: link
                from_bus: north
                to_bus: south
                r_pu: 0.02
                x_pu: 0.08
                rating_mw: 120
                cost_per_mwh: '1.80'
              units:
              - id: dam
                kind: generator
                bus: north
                p_mw: 90
                v_pu: 1.02
                slack: true
              - id: city
                kind: load
                bus: south
                p_mw: 90
                q_mvar: 20
          text/x-matpower:
            schema:
              type: string
          application/octet-stream:
            schema:
              type: string
          multipart/form-data:
            schema:
              type: object
              properties:
                network:
                  type: string
                  description: A grid file.
                buses:
                  type: string
                  description: A table of buses' coordinates, zones and areas; with no grid file, their
                    power too.
                branches:
                  type: string
                  description: A table of branches' costs, ratings and owners; with no grid file, also
                    ends.
      security:
      - key:
        - operator
        - submitter
  /v1/networks/{network_id}:
    get:
      responses:
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: The network.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StoredNetwork'
      summary: A stored network's counts, its agreement with its file's voltages, and warnings
      tags:
      - Networks
      operationId: get_network
      security:
      - key:
        - operator
        - submitter
    parameters:
    - in: path
      name: network_id
      required: true
      schema:
        type: string
  /v1/networks/{network_id}/buses:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: In order of id.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/NetworkBusesPage'
            text/csv:
              schema:
                type: string
      summary: A stored network's buses, as read
      tags:
      - Networks
      operationId: list_network_buses
      security:
      - key:
        - operator
        - submitter
    parameters:
    - in: path
      name: network_id
      required: true
      schema:
        type: string
  /v1/networks/{network_id}/branches:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: In order of id.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/NetworkBranchesPage'
            text/csv:
              schema:
                type: string
      summary: A stored network's branches, as read
      tags:
      - Networks
      operationId: list_network_branches
      security:
      - key:
        - operator
        - submitter
    parameters:
    - in: path
      name: network_id
      required: true
      schema:
        type: string
  /v1/networks/{network_id}/units:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: In order of id.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/NetworkUnitsPage'
            text/csv:
              schema:
                type: string
      summary: A stored network's units, as read
      tags:
      - Networks
      operationId: list_network_units
      security:
      - key:
        - operator
        - submitter
    parameters:
    - in: path
      name: network_id
      required: true
      schema:
        type: string
  /v1/settlements:
    post:
      responses:
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '202':
          description: Stored and queued. Follow `Location`.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Settlement'
        '200':
          description: 'It ended within `Prefer: wait`, or this content was sent before.'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Settlement'
              example:
                id: stl_6c44cada5758e1883083bea5
                status: succeeded
                progress:
                  done: 1
                  total: 1
                error: null
                submitted_at: '2026-03-02T14:05:00Z'
                submitted_by: operator
                finished_at: '2026-03-02T14:05:00Z'
                cancelled_by: null
                market: default
                period:
                  start: '2026-03-02T13:00:00Z'
                  minutes: 60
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
                  system:
                    generation_mw: 81.377266
                    load_mw: 80.0
                    loss_mw: 1.377266
                    metered_loss_mw: 1.4
                    unaccounted_mw: 0.022734
                    loss_mvar: 5.509063
                    slack_imbalance_mw: -0.022734
                    islands: 1
                  totals:
                    loss:
                      mw: 1.4
                      mwh: 1.4
                      mvar: null
                      unaccounted_mw: 0.022734
                      charge: '87.50'
                    usage:
                      mw: 81.377266
                      mwh: 81.377266
                      charge: '0.00'
                    trm:
                      mw: 38.622734
                      mwh: 38.622734
                      charge: '69.52'
                    cost:
                      charge: '146.48'
                    total: '303.50'
                  unassigned:
                    loss:
                      mw: 0.0
                      charge: '0.00'
                    usage:
                      mw: 0.0
                      charge: '0.00'
                    trm:
                      mw: 0.0
                      charge: '0.00'
                    cost:
                      mw: null
                      charge: '0.00'
                  participants:
                  - id: city
                    loss:
                      mw: 0.77
                      mwh: 0.77
                      mvar: null
                      unaccounted_mw: 0.012504
                      charge: '48.13'
                    usage:
                      mw: 40.688633
                      mwh: 40.688633
                      charge: '0.00'
                    trm:
                      mw: 19.311367
                      mwh: 19.311367
                      charge: '34.76'
                    cost:
                      charge: '73.24'
                    total: '156.13'
                  - id: dam
                    loss:
                      mw: 0.63
                      mwh: 0.63
                      mvar: null
                      unaccounted_mw: 0.01023
                      charge: '39.37'
                    usage:
                      mw: 40.688633
                      mwh: 40.688633
                      charge: '0.00'
                    trm:
                      mw: 19.311367
                      mwh: 19.311367
                      charge: '34.76'
                    cost:
                      charge: '73.24'
                    total: '147.37'
                  warnings: []
                  audit:
                    engine_version: 0.2.0
                    input_sha256: 43b23fc6be4b13fa0da95a8cf5c58cc7123dd22197728193473e31f0b066fea4
                    methods:
                      tracing:
                        version: 1
                        plugin: null
                    network: net_6f726fb7cbe80403185f694c08690799
                    seed: null
                    tariff:
                      currency: EUR
                      loss:
                        method: tracing
                        generator_share: 0.45
                        exempt: []
                        options:
                          load_mix_at: receiving
                        price_per_mwh: '62.5'
                        quantity: metered
                      usage:
                        method: tracing
                        generator_share: 0.5
                        exempt: []
                        options:
                          load_mix_at: receiving
                        price_per_mwh: '0'
                        measured_at: sending
                      trm:
                        method: tracing
                        generator_share: 0.5
                        exempt: []
                        options:
                          load_mix_at: receiving
                        price_per_mwh: branch_rate
                        default_rating_mw: null
                      cost:
                        method: tracing
                        generator_share: 0.5
                        exempt: []
                        options:
                          load_mix_at: receiving
                        measured_at: sending
                        basis: branch_rate
                        price: '1'
                        revenue_requirement: null
                        residual: null
      summary: Settle a period
      description: 'The same content again returns the same settlement, so a retry never bills twice.
        Other content

        for a period that is taken is a 409, unless it has `revises` or `draft`. Content that was voided

        returns its void settlement, unless `revises` names that.'
      tags:
      - Settlements
      operationId: submit_settlement
      parameters:
      - in: header
        name: Prefer
        description: '`wait=N` waits up to N seconds, at most 120, for the result.'
        schema:
          type: string
        example: wait=30
      - in: header
        name: Idempotency-Key
        description: Names this request within its market. Other content under it is a 409.
        schema:
          type: string
          maxLength: 256
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Submission'
            example:
              period:
                start: '2026-03-02T14:00:00+01:00'
                minutes: 60
              network:
                base_mva: 100
                buses:
                - id: north
                - id: south
                branches:
                - id: link
                  from_bus: north
                  to_bus: south
                  r_pu: 0.02
                  x_pu: 0.08
                  rating_mw: 120
                  cost_per_mwh: '1.80'
                units:
                - id: dam
                  kind: generator
                  bus: north
                  p_mw: 90
                  v_pu: 1.02
                  slack: true
                - id: city
                  kind: load
                  bus: south
                  p_mw: 90
                  q_mvar: 20
              readings:
              - unit: dam
                mwh: 81.4
              - unit: city
                mwh: 80
              tariff:
                currency: EUR
                loss:
                  price_per_mwh: '62.50'
                  generator_share: 0.45
                  quantity: metered
                trm:
                  price_per_mwh: branch_rate
                cost:
                  basis: branch_rate
              draft: true
          multipart/form-data:
            schema:
              type: object
              required:
              - submission
              properties:
                submission:
                  type: string
                  description: The JSON, less what the other parts give.
                network:
                  type: string
                  description: A grid file, in place of its `network`.
                readings:
                  type: string
                  description: Meter readings in CSV, xlsx or NEM12. May be given many times.
                meters:
                  type: string
                  description: A table of the meters that make up each unit, zone or area.
                prices:
                  type: string
                  description: A table of loss, usage or TRM prices by period.
                outages:
                  type: string
                  description: A table of the branches and units that are out of service, and when.
                owners:
                  type: string
                  description: A table of each unit's participant.
                contracts:
                  type: string
                  description: A table of bilateral contracts.
                branches:
                  type: string
                  description: A table of branches' costs, ratings and owners; with no grid file, also
                    ends.
                buses:
                  type: string
                  description: A table of buses' coordinates, zones and areas; with no grid file, their
                    power too.
                flows:
                  type: string
                  description: A table of each branch's measured flow and loss.
                quantity:
                  type: string
                  enum:
                  - kW
                  - MW
                  - kWh
                  - MWh
                  description: The unit of values whose header names none.
                decimal:
                  type: string
                  enum:
                  - point
                  - comma
                  description: The decimal mark.
                date_order:
                  type: string
                  enum:
                  - dmy
                  - mdy
                  - ymd
                  description: The order of a date's day, month and year.
                timezone:
                  type: string
                  examples:
                  - Europe/Berlin
                  description: The zone of times with no offset, such as Europe/Berlin.
                repeated_hour:
                  type: string
                  enum:
                  - in_order
                  - first
                  - second
                  - hour_25
                  description: 'When clocks go back: the two hours in the table''s order; only one of
                    them; or the second numbered 25.'
                timestamps:
                  type: string
                  enum:
                  - start
                  - end
                  description: Which end of its period a time is, if no header says.
                minutes:
                  description: The length of a reading's period, if the table does not say.
                  type: string
                combine_minutes:
                  description: Sum shorter readings into periods of this length.
                  type: string
                cumulative:
                  description: The values count up, and a period's energy is a difference.
                  type: string
                duplicates:
                  type: string
                  enum:
                  - sum
                  - first
                  - last
                  description: For two readings of one meter and period.
                flow_tolerance_mw:
                  description: How closely each bus must balance on measured flows.
                  type: string
                ignore_columns:
                  type: string
                  maxLength: 2000
                  description: Headers of columns to leave out, with commas between.
                ignore_meters:
                  type: string
                  maxLength: 2000
                  description: Meters that are not known, whose rows to leave out, with commas between.
                ignore_signs:
                  description: An import or export that is never positive is its amount.
                  type: string
                value_column:
                  type: string
                  maxLength: 256
                  description: The header of the column of readings, if its words are not known.
                sheet:
                  type: string
                  maxLength: 256
                  description: The sheet to read in a workbook.
                encoding:
                  type: string
                  maxLength: 256
                  description: The code page of a CSV file that is not Unicode, such as cp1250.
      security:
      - key:
        - operator
        - submitter
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      - in: query
        name: market
        schema:
          type:
          - string
          - integer
          maxLength: 128
        required: false
      - in: query
        name: status
        schema:
          type: string
          enum:
          - queued
          - running
          - succeeded
          - failed
          - cancelled
          - void
        required: false
      - in: query
        name: draft
        schema:
          type: boolean
        required: false
      - in: query
        name: participant
        description: Those that charge this participant. No draft does.
        schema:
          type:
          - string
          - integer
          maxLength: 128
        required: false
      - in: query
        name: submitted_by
        description: A key's id.
        schema:
          type:
          - string
          - integer
          maxLength: 128
        required: false
      - in: query
        name: from
        description: Periods that start at or after this.
        schema:
          type: string
          format: date-time
        required: false
      - in: query
        name: to
        description: Periods that start before this.
        schema:
          type: string
          format: date-time
        required: false
      - in: query
        name: ends_after
        description: Periods that end after this.
        schema:
          type: string
          format: date-time
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: Newest first.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SettlementSummaryPage'
            text/csv:
              schema:
                type: string
      summary: Find settlements
      tags:
      - Settlements
      operationId: list_settlements
      security:
      - key:
        - operator
        - submitter
        - billing
        - participant
  /v1/settlements/{settlement_id}:
    get:
      responses:
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: The settlement.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Settlement'
      summary: A settlement, with its statement once it has succeeded
      tags:
      - Settlements
      operationId: get_settlement
      parameters:
      - in: header
        name: Prefer
        description: '`wait=N` waits up to N seconds, at most 120, for the result.'
        schema:
          type: string
        example: wait=30
      security:
      - key:
        - operator
        - submitter
        - billing
        - participant
    parameters:
    - in: path
      name: settlement_id
      required: true
      schema:
        type: string
  /v1/settlements/{settlement_id}/neighbours:
    get:
      responses:
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: Their ids.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Neighbours'
      summary: The billed periods before and after this one, and its market's last
      description: Gaps are stepped over. A participant's key gets only those that charge it.
      tags:
      - Settlements
      operationId: get_neighbours
      security:
      - key:
        - operator
        - submitter
        - billing
        - participant
    parameters:
    - in: path
      name: settlement_id
      required: true
      schema:
        type: string
  /v1/settlements/{settlement_id}/void:
    post:
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: The settlement.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Settlement'
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Void'
      summary: Withdraw a period
      description: 'It stays on record with all its revisions, is no longer billed, and its time is free
        for other

        content. No retry brings it back.'
      tags:
      - Settlements
      operationId: void_settlement
      security:
      - key:
        - operator
    parameters:
    - in: path
      name: settlement_id
      required: true
      schema:
        type: string
  /v1/settlements/{settlement_id}/cancel:
    post:
      responses:
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: The settlement.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Settlement'
      summary: Stop a settlement that is queued or running
      tags:
      - Settlements
      operationId: cancel_settlement
      security:
      - key:
        - operator
        - submitter
    parameters:
    - in: path
      name: settlement_id
      required: true
      schema:
        type: string
  /v1/batches:
    post:
      responses:
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '202':
          description: Stored and queued. Follow `Location`.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Batch'
        '200':
          description: The batch.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Batch'
      summary: Settle many periods
      description: 'A fault in the shared fields is a 422. A fault in one period refuses that period alone.

        Sending the batch again adds only what is missing, and never undoes a void.'
      tags:
      - Batches
      operationId: submit_batch
      parameters:
      - in: header
        name: Prefer
        description: '`wait=N` waits up to N seconds, at most 120, for the result.'
        schema:
          type: string
        example: wait=30
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/BatchRequest'
          multipart/form-data:
            schema:
              type: object
              required:
              - submission
              properties:
                submission:
                  type: string
                  description: The JSON, less what the other parts give.
                network:
                  type: string
                  description: A grid file, in place of its `network`.
                readings:
                  type: string
                  description: Meter readings in CSV, xlsx or NEM12. May be given many times.
                meters:
                  type: string
                  description: A table of the meters that make up each unit, zone or area.
                prices:
                  type: string
                  description: A table of loss, usage or TRM prices by period.
                outages:
                  type: string
                  description: A table of the branches and units that are out of service, and when.
                owners:
                  type: string
                  description: A table of each unit's participant.
                contracts:
                  type: string
                  description: A table of bilateral contracts.
                branches:
                  type: string
                  description: A table of branches' costs, ratings and owners; with no grid file, also
                    ends.
                buses:
                  type: string
                  description: A table of buses' coordinates, zones and areas; with no grid file, their
                    power too.
                flows:
                  type: string
                  description: A table of each branch's measured flow and loss.
                quantity:
                  type: string
                  enum:
                  - kW
                  - MW
                  - kWh
                  - MWh
                  description: The unit of values whose header names none.
                decimal:
                  type: string
                  enum:
                  - point
                  - comma
                  description: The decimal mark.
                date_order:
                  type: string
                  enum:
                  - dmy
                  - mdy
                  - ymd
                  description: The order of a date's day, month and year.
                timezone:
                  type: string
                  examples:
                  - Europe/Berlin
                  description: The zone of times with no offset, such as Europe/Berlin.
                repeated_hour:
                  type: string
                  enum:
                  - in_order
                  - first
                  - second
                  - hour_25
                  description: 'When clocks go back: the two hours in the table''s order; only one of
                    them; or the second numbered 25.'
                timestamps:
                  type: string
                  enum:
                  - start
                  - end
                  description: Which end of its period a time is, if no header says.
                minutes:
                  description: The length of a reading's period, if the table does not say.
                  type: string
                combine_minutes:
                  description: Sum shorter readings into periods of this length.
                  type: string
                cumulative:
                  description: The values count up, and a period's energy is a difference.
                  type: string
                duplicates:
                  type: string
                  enum:
                  - sum
                  - first
                  - last
                  description: For two readings of one meter and period.
                flow_tolerance_mw:
                  description: How closely each bus must balance on measured flows.
                  type: string
                ignore_columns:
                  type: string
                  maxLength: 2000
                  description: Headers of columns to leave out, with commas between.
                ignore_meters:
                  type: string
                  maxLength: 2000
                  description: Meters that are not known, whose rows to leave out, with commas between.
                ignore_signs:
                  description: An import or export that is never positive is its amount.
                  type: string
                value_column:
                  type: string
                  maxLength: 256
                  description: The header of the column of readings, if its words are not known.
                sheet:
                  type: string
                  maxLength: 256
                  description: The sheet to read in a workbook.
                encoding:
                  type: string
                  maxLength: 256
                  description: The code page of a CSV file that is not Unicode, such as cp1250.
      security:
      - key:
        - operator
        - submitter
  /v1/batches/{batch_id}:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      - in: query
        name: status
        description: Only the periods that have this status.
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - queued
          - running
          - succeeded
          - failed
          - cancelled
          - void
          - refused
          - null
        required: false
      - in: query
        name: warning
        description: Only the periods that have a warning with this code.
        schema:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
        required: false
      - in: header
        name: Prefer
        description: '`wait=N` waits up to N seconds, at most 120, for the result.'
        schema:
          type: string
        example: wait=30
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: As CSV, only the periods.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Batch'
            text/csv:
              schema:
                type: string
      summary: A batch's progress, and each period's result
      tags:
      - Batches
      operationId: get_batch
      security:
      - key:
        - operator
        - submitter
    parameters:
    - in: path
      name: batch_id
      required: true
      schema:
        type: string
  /v1/batches/{batch_id}/cancel:
    post:
      responses:
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: The batch.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Batch'
      summary: Stop a batch, and those of its periods that have not ended
      tags:
      - Batches
      operationId: cancel_batch
      security:
      - key:
        - operator
        - submitter
    parameters:
    - in: path
      name: batch_id
      required: true
      schema:
        type: string
  /v1/batches/{batch_id}/changes:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      - in: query
        name: kind
        description: Count only the periods that had a bill, or only those that had none.
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - revisions
          - first_settlements
          - null
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: As CSV, only the participants.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BatchChanges'
            text/csv:
              schema:
                type: string
      summary: 'By participant: what a batch that has ended changes, or a preview would change, and why'
      description: 'It counts the periods that have a new statement, against the statements that they
        replace. A

        positive `change` is more to pay.'
      tags:
      - Batches
      operationId: get_batch_changes
      security:
      - key:
        - operator
        - submitter
        - billing
    parameters:
    - in: path
      name: batch_id
      required: true
      schema:
        type: string
  /v1/settlements/{settlement_id}/participants:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: In order of id.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ParticipantPage'
            text/csv:
              schema:
                type: string
      summary: The statement's rows, as a table
      tags:
      - Explanations
      operationId: list_participants
      security:
      - key:
        - operator
        - submitter
        - billing
        - participant
    parameters:
    - in: path
      name: settlement_id
      required: true
      schema:
        type: string
  /v1/settlements/{settlement_id}/units:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      - in: query
        name: participant
        description: Only this participant's.
        schema:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: In order of id.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SettledUnitPage'
            text/csv:
              schema:
                type: string
      summary: The charges by unit, with its side and solved power
      tags:
      - Explanations
      operationId: list_units
      security:
      - key:
        - operator
        - submitter
        - billing
        - participant
    parameters:
    - in: path
      name: settlement_id
      required: true
      schema:
        type: string
  /v1/settlements/{settlement_id}/buses:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: In order of id.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SolvedBusPage'
            text/csv:
              schema:
                type: string
      summary: The load flow by bus
      tags:
      - Explanations
      operationId: list_buses
      security:
      - key:
        - operator
        - submitter
        - billing
    parameters:
    - in: path
      name: settlement_id
      required: true
      schema:
        type: string
  /v1/settlements/{settlement_id}/branches:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: In order of id.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SolvedBranchPage'
            text/csv:
              schema:
                type: string
      summary: The load flow by branch, with its loss, margin and cost
      tags:
      - Explanations
      operationId: list_branches
      security:
      - key:
        - operator
        - submitter
        - billing
    parameters:
    - in: path
      name: settlement_id
      required: true
      schema:
        type: string
  /v1/settlements/{settlement_id}/contracts:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: In order of id.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SettledContractPage'
            text/csv:
              schema:
                type: string
      summary: Each contract's loss and charges, before exemptions
      description: 'A contract that is a player in a game has its value there. Under `contract_path` and

        `electrical_distance` it pays for its own MW × distance. Under any other method it takes its

        MW''s part of its seller''s and its buyer''s shares.'
      tags:
      - Explanations
      operationId: list_contracts
      security:
      - key:
        - operator
        - submitter
        - billing
    parameters:
    - in: path
      name: settlement_id
      required: true
      schema:
        type: string
  /v1/settlements/{settlement_id}/loss-factors:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      - in: query
        name: by
        schema:
          default: bus
          type: string
          enum:
          - bus
          - zone
        required: false
      - in: query
        name: reference
        description: 'Who takes up one more MW: the slack, or all loads in proportion, under which the
          choice of slack no longer matters.'
        schema:
          default: slack
          type: string
          enum:
          - slack
          - load
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: In order of id.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LossFactorPage'
            text/csv:
              schema:
                type: string
      summary: What one more MW injected adds to the loss, by bus or by zone
      tags:
      - Explanations
      operationId: list_loss_factors
      security:
      - key:
        - operator
        - submitter
        - billing
    parameters:
    - in: path
      name: settlement_id
      required: true
      schema:
        type: string
  /v1/settlements/{settlement_id}/branches/{branch}:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: As CSV, only the shares.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BranchShares'
            text/csv:
              schema:
                type: string
      summary: One branch, and who uses it
      tags:
      - Explanations
      operationId: get_branch
      security:
      - key:
        - operator
        - submitter
        - billing
    parameters:
    - in: path
      name: settlement_id
      required: true
      schema:
        type: string
    - in: path
      name: branch
      required: true
      schema:
        type: string
  /v1/settlements/{settlement_id}/participants/{participant}:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: As CSV, the branches and then the adjustments.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ParticipantBill'
              example:
                id: city
                loss:
                  mw: 0.77
                  mwh: 0.77
                  mvar: null
                  unaccounted_mw: 0.012504
                  charge: '48.13'
                usage:
                  mw: 40.688633
                  mwh: 40.688633
                  charge: '0.00'
                trm:
                  mw: 19.311367
                  mwh: 19.311367
                  charge: '34.76'
                cost:
                  charge: '73.24'
                total: '156.13'
                units:
                - city
                branches:
                - id: link
                  from_bus: north
                  to_bus: south
                  loss_mw: 0.757496
                  usage_mw: 40.688633
                  trm_mw: 19.311367
                  loss: '47.35'
                  usage: '0.00'
                  trm: '34.76'
                  cost: '73.24'
                  total: '155.35'
                next: null
                adjustments:
                - reason: unaccounted
                  loss: '0.78'
                  usage: '0.00'
                  trm: '0.00'
                  cost: '0.00'
                  total: '0.78'
            text/csv:
              schema:
                type: string
      summary: Why a participant pays what it pays
      tags:
      - Explanations
      operationId: get_participant
      security:
      - key:
        - operator
        - submitter
        - billing
        - participant
    parameters:
    - in: path
      name: settlement_id
      required: true
      schema:
        type: string
    - in: path
      name: participant
      required: true
      schema:
        type: string
  /v1/settlements/{settlement_id}/traced-flows:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      - in: query
        name: participant
        description: Only this participant's.
        schema:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
        required: false
      - in: query
        name: branch
        description: 'In place of `participant`: everyone''s on this branch.'
        schema:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: Largest first.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TracedFlowPage'
            text/csv:
              schema:
                type: string
      summary: Where a participant's power flows, or whose power a branch carries, whatever the tariff
      tags:
      - Explanations
      operationId: list_traced_flows
      security:
      - key:
        - operator
        - submitter
        - billing
        - participant
    parameters:
    - in: path
      name: settlement_id
      required: true
      schema:
        type: string
  /v1/settlements/{settlement_id}/supply:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      - in: query
        name: generator
        description: Only what this unit supplies.
        schema:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
        required: false
      - in: query
        name: load
        description: Only what this unit draws.
        schema:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: In order of id.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SupplyPage'
            text/csv:
              schema:
                type: string
      summary: Which generator supplies which load, by tracing
      tags:
      - Explanations
      operationId: list_supply
      security:
      - key:
        - operator
        - submitter
        - billing
    parameters:
    - in: path
      name: settlement_id
      required: true
      schema:
        type: string
  /v1/settlements/{settlement_id}/games/{charge}:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: As CSV, only the players.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Game'
            text/csv:
              schema:
                type: string
      summary: Each player's value, the coalitions, and how fair the result is
      tags:
      - Games
      operationId: get_game
      security:
      - key:
        - operator
        - submitter
        - billing
        - participant
    parameters:
    - in: path
      name: settlement_id
      required: true
      schema:
        type: string
    - in: path
      name: charge
      required: true
      schema:
        type: string
  /v1/settlements/{settlement_id}/zones:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      - in: query
        name: by
        description: The label of the buses that makes zones.
        schema:
          default: zone
          type: string
          enum:
          - zone
          - area
          - owner
        required: false
      - in: query
        name: unzoned
        description: Buses without that label are refused, or are one more zone, such as `(no zone)`.
        schema:
          default: refuse
          type: string
          enum:
          - refuse
          - group
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: In order of id.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ZonePairPage'
            text/csv:
              schema:
                type: string
      summary: What the users in each zone pay for the grid of each zone
      description: The rows of one `user_zone` add up to what its units were billed, to the cent.
      tags:
      - Zones
      operationId: list_zones
      security:
      - key:
        - operator
        - submitter
        - billing
    parameters:
    - in: path
      name: settlement_id
      required: true
      schema:
        type: string
  /v1/settlements/{settlement_id}/zone-shares:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      - in: query
        name: by
        description: The label of the buses that makes zones.
        schema:
          default: zone
          type: string
          enum:
          - zone
          - area
          - owner
        required: false
      - in: query
        name: unzoned
        description: Buses without that label are refused, or are one more zone, such as `(no zone)`.
        schema:
          default: refuse
          type: string
          enum:
          - refuse
          - group
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: In order of id.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ZoneSharePage'
            text/csv:
              schema:
                type: string
      summary: What the users in each zone take of each branch, and pay for it before exemptions
      tags:
      - Zones
      operationId: list_zone_shares
      security:
      - key:
        - operator
        - submitter
        - billing
    parameters:
    - in: path
      name: settlement_id
      required: true
      schema:
        type: string
  /v1/settlements/{settlement_id}/flow-decomposition:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      - in: query
        name: by
        description: The label of the buses that makes zones.
        schema:
          default: zone
          type: string
          enum:
          - zone
          - area
          - owner
        required: false
      - in: query
        name: unzoned
        description: Buses without that label are refused, or are one more zone, such as `(no zone)`.
        schema:
          default: refuse
          type: string
          enum:
          - refuse
          - group
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: In order of id.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DecomposedFlowPage'
            text/csv:
              schema:
                type: string
      summary: Each branch's DC flow as internal, allocated, loop and phase-shift flow
      tags:
      - Zones
      operationId: list_decomposed_flows
      security:
      - key:
        - operator
        - submitter
        - billing
    parameters:
    - in: path
      name: settlement_id
      required: true
      schema:
        type: string
  /v1/settlements/{settlement_id}/transit:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      - in: query
        name: by
        description: The label of the buses that makes zones.
        schema:
          default: zone
          type: string
          enum:
          - zone
          - area
          - owner
        required: false
      - in: query
        name: unzoned
        description: Buses without that label are refused, or are one more zone, such as `(no zone)`.
        schema:
          default: refuse
          type: string
          enum:
          - refuse
          - group
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: In order of id.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ZoneTransitPage'
            text/csv:
              schema:
                type: string
      summary: The power that crosses each zone, and the loss that it adds there
      tags:
      - Zones
      operationId: list_transit
      security:
      - key:
        - operator
        - submitter
        - billing
    parameters:
    - in: path
      name: settlement_id
      required: true
      schema:
        type: string
  /v1/zone-compensation:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      - in: query
        name: by
        description: The label of the buses that makes zones.
        schema:
          default: zone
          type: string
          enum:
          - zone
          - area
          - owner
        required: false
      - in: query
        name: unzoned
        description: Buses without that label are refused, or are one more zone, such as `(no zone)`.
        schema:
          default: refuse
          type: string
          enum:
          - refuse
          - group
        required: false
      - in: query
        name: from
        description: Periods that start at or after this. A time with an offset, or a date, which is its
          midnight in `timezone`.
        schema:
          type: string
        required: true
      - in: query
        name: to
        description: Periods that start before this. A time with an offset, or a date, which is its midnight
          in `timezone`.
        schema:
          type: string
        required: true
      - in: query
        name: timezone
        description: Where days and months are counted; UTC by default.
        schema:
          default: null
          type:
          - string
          - 'null'
          examples:
          - Europe/Berlin
        required: false
      - in: query
        name: market
        description: By default, all of them together.
        schema:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
        required: false
      - in: query
        name: table
        description: Which one the CSV holds.
        schema:
          default: items
          type: string
          enum:
          - items
          - nets
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: As CSV, `Gridtally-Gaps` counts the gaps.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ZoneCompensation'
            text/csv:
              schema:
                type: string
      summary: What each zone's users paid for each zone's grid over a span, and each zone's net
      description: 'A period is worked out when it is first asked about, and kept. If a span needs longer
        than

        one request may take, the answer is 409 `still_summing`: ask again, and it goes on from there.'
      tags:
      - Zones
      operationId: list_zone_compensation
      security:
      - key:
        - operator
        - billing
  /v1/settlements/{settlement_id}/input:
    get:
      responses:
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: Its input.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Submission'
      summary: All that the bill depends on, as a submission with every default filled in
      tags:
      - Audit
      operationId: get_settlement_input
      security:
      - key:
        - operator
        - submitter
    parameters:
    - in: path
      name: settlement_id
      required: true
      schema:
        type: string
  /v1/settlements/{settlement_id}/bundle:
    get:
      responses:
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: The bundle.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Bundle'
      summary: All that `gridtally verify` needs to recompute the statement with no server
      tags:
      - Audit
      operationId: get_bundle
      security:
      - key:
        - operator
        - submitter
    parameters:
    - in: path
      name: settlement_id
      required: true
      schema:
        type: string
  /v1/settlements/{settlement_id}/changes:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      - in: query
        name: since
        description: Any other settlement; by default the one that this revises.
        schema:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: Only the amounts that differ.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ChargeChanges'
            text/csv:
              schema:
                type: string
      summary: What changed since another revision, by participant and charge
      tags:
      - Audit
      operationId: list_charge_changes
      security:
      - key:
        - operator
        - submitter
        - billing
        - participant
    parameters:
    - in: path
      name: settlement_id
      required: true
      schema:
        type: string
  /v1/settlements/{settlement_id}/changes/inputs:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      - in: query
        name: since
        description: Any other settlement; by default the one that this revises.
        schema:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: Only the values that differ.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InputChanges'
            text/csv:
              schema:
                type: string
      summary: Which inputs differ from another revision's
      tags:
      - Audit
      operationId: list_input_changes
      security:
      - key:
        - operator
        - submitter
        - billing
        - participant
    parameters:
    - in: path
      name: settlement_id
      required: true
      schema:
        type: string
  /v1/comparisons:
    post:
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '202':
          description: Stored and queued. Follow `Location`.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Comparison'
        '200':
          description: The comparison.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Comparison'
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ComparisonRequest'
      summary: Compare methods on one period
      description: A method that fails says why in its own column, and the others stand.
      tags:
      - Comparisons
      operationId: submit_comparison
      parameters:
      - in: header
        name: Prefer
        description: '`wait=N` waits up to N seconds, at most 120, for the result.'
        schema:
          type: string
        example: wait=30
      security:
      - key:
        - operator
        - submitter
  /v1/comparisons/{comparison_id}:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: header
        name: Prefer
        description: '`wait=N` waits up to N seconds, at most 120, for the result.'
        schema:
          type: string
        example: wait=30
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: As CSV, a column for each method.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Comparison'
            text/csv:
              schema:
                type: string
      summary: A comparison, with its result once it has succeeded
      tags:
      - Comparisons
      operationId: get_comparison
      security:
      - key:
        - operator
        - submitter
    parameters:
    - in: path
      name: comparison_id
      required: true
      schema:
        type: string
  /v1/comparisons/{comparison_id}/cancel:
    post:
      responses:
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: The comparison.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Comparison'
      summary: Stop a comparison that is queued or running
      tags:
      - Comparisons
      operationId: cancel_comparison
      security:
      - key:
        - operator
        - submitter
    parameters:
    - in: path
      name: comparison_id
      required: true
      schema:
        type: string
  /v1/methods:
    get:
      responses:
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: All of them.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/MethodPage'
      summary: Each method, with the charges that it serves and its options
      tags:
      - Methods
      operationId: list_methods
      security:
      - key:
        - operator
        - submitter
        - billing
        - participant
  /v1/settlements/{settlement_id}/map:
    get:
      responses:
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: By column. The lists of one table are equally long.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/GridMap'
      summary: A period's grid, with its flows, losses and charges
      description: 'A participant''s key gets its own units, the branches that carry its traced flows,
        and the

        places of their buses. It gets no name or zone of a bus, and no figure but its own.'
      tags:
      - Maps
      operationId: get_settlement_map
      security:
      - key:
        - operator
        - submitter
        - billing
        - participant
    parameters:
    - in: path
      name: settlement_id
      required: true
      schema:
        type: string
  /v1/factor-sets/{factor_set_id}/map:
    get:
      responses:
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: By column. The lists of one table are equally long.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/GridMap'
      summary: The grid of a factor set's first period, with no figures
      tags:
      - Maps
      operationId: get_factor_set_map
      security:
      - key:
        - operator
        - submitter
        - billing
    parameters:
    - in: path
      name: factor_set_id
      required: true
      schema:
        type: string
  /v1/markets:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: In order of id.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/MarketPage'
            text/csv:
              schema:
                type: string
      summary: Those with a register or more than drafts; for a participant, those that have charged it
      description: A meter agent gets those that it can deliver to.
      tags:
      - Markets
      operationId: list_markets
      security:
      - key:
        - operator
        - submitter
        - billing
        - participant
        - meter_agent
  /v1/markets/{market}:
    put:
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '201':
          description: Made.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Register'
        '200':
          description: It was there already, or this is a preview.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Register'
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/MarketRequest'
      summary: Give a market a register, or change its settings
      description: '`timezone` and `minutes` cannot change once it has an entry. Turning `auto_settle`
        on queues

        the periods that are ready.'
      tags:
      - Markets
      operationId: put_market
      security:
      - key:
        - operator
    parameters:
    - in: path
      name: market
      required: true
      schema:
        type: string
    get:
      responses:
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: Its settings.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Register'
      summary: A market that has a register
      tags:
      - Markets
      operationId: get_market
      security:
      - key:
        - operator
        - submitter
        - billing
  /v1/markets/{market}/entries:
    post:
      responses:
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '201':
          description: Recorded.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/NewEntry'
      summary: Set some of the terms of the periods in a span
      description: 'It is refused if any of those periods could then not be settled, whatever its readings.
        A

        settled period whose input it changes becomes stale, and is not revised until that is asked for.'
      tags:
      - Entries
      operationId: add_entry
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/EntryRequest'
          multipart/form-data:
            schema:
              type: object
              properties:
                submission:
                  type: string
                  description: The JSON, less what the other parts give.
                from:
                  type: string
                  description: In place of the JSON's.
                to:
                  type: string
                  description: In place of the JSON's.
                reason:
                  type: string
                  description: In place of the JSON's.
                network:
                  type: string
                  description: A grid file, in place of its `network`.
                meters:
                  type: string
                  description: A table of the meters that make up each unit, zone or area.
                prices:
                  type: string
                  description: A table of loss, usage or TRM prices by period.
                outages:
                  type: string
                  description: A table of the branches and units that are out of service, and when.
                owners:
                  type: string
                  description: A table of each unit's participant.
                contracts:
                  type: string
                  description: A table of bilateral contracts.
                branches:
                  type: string
                  description: A table of branches' costs, ratings and owners; with no grid file, also
                    ends.
                buses:
                  type: string
                  description: A table of buses' coordinates, zones and areas; with no grid file, their
                    power too.
                quantity:
                  type: string
                  enum:
                  - kW
                  - MW
                  - kWh
                  - MWh
                  description: The unit of values whose header names none.
                decimal:
                  type: string
                  enum:
                  - point
                  - comma
                  description: The decimal mark.
                date_order:
                  type: string
                  enum:
                  - dmy
                  - mdy
                  - ymd
                  description: The order of a date's day, month and year.
                timezone:
                  type: string
                  examples:
                  - Europe/Berlin
                  description: The zone of times with no offset, such as Europe/Berlin.
                repeated_hour:
                  type: string
                  enum:
                  - in_order
                  - first
                  - second
                  - hour_25
                  description: 'When clocks go back: the two hours in the table''s order; only one of
                    them; or the second numbered 25.'
                timestamps:
                  type: string
                  enum:
                  - start
                  - end
                  description: Which end of its period a time is, if no header says.
                minutes:
                  description: The length of a reading's period, if the table does not say.
                  type: string
                combine_minutes:
                  description: Sum shorter readings into periods of this length.
                  type: string
                cumulative:
                  description: The values count up, and a period's energy is a difference.
                  type: string
                duplicates:
                  type: string
                  enum:
                  - sum
                  - first
                  - last
                  description: For two readings of one meter and period.
                ignore_columns:
                  type: string
                  maxLength: 2000
                  description: Headers of columns to leave out, with commas between.
                ignore_meters:
                  type: string
                  maxLength: 2000
                  description: Meters that are not known, whose rows to leave out, with commas between.
                ignore_signs:
                  description: An import or export that is never positive is its amount.
                  type: string
                value_column:
                  type: string
                  maxLength: 256
                  description: The header of the column of readings, if its words are not known.
                sheet:
                  type: string
                  maxLength: 256
                  description: The sheet to read in a workbook.
                encoding:
                  type: string
                  maxLength: 256
                  description: The code page of a CSV file that is not Unicode, such as cp1250.
      security:
      - key:
        - operator
        - submitter
    parameters:
    - in: path
      name: market
      required: true
      schema:
        type: string
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: Newest first.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/EntryPage'
            text/csv:
              schema:
                type: string
      summary: 'The history: what was set, from when, by whom and why'
      tags:
      - Entries
      operationId: list_entries
      security:
      - key:
        - operator
        - submitter
        - billing
  /v1/markets/{market}/entries/preview:
    post:
      responses:
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: What it would do.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/EntryPreview'
      summary: What an entry would change, without making it
      description: 'It takes what `POST /entries` takes, and refuses what that refuses. Nothing is stored
        or queued,

        and no webhook is called.'
      tags:
      - Entries
      operationId: preview_entry
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/EntryRequest'
          multipart/form-data:
            schema:
              type: object
              properties:
                submission:
                  type: string
                  description: The JSON, less what the other parts give.
                from:
                  type: string
                  description: In place of the JSON's.
                to:
                  type: string
                  description: In place of the JSON's.
                reason:
                  type: string
                  description: In place of the JSON's.
                network:
                  type: string
                  description: A grid file, in place of its `network`.
                meters:
                  type: string
                  description: A table of the meters that make up each unit, zone or area.
                prices:
                  type: string
                  description: A table of loss, usage or TRM prices by period.
                outages:
                  type: string
                  description: A table of the branches and units that are out of service, and when.
                owners:
                  type: string
                  description: A table of each unit's participant.
                contracts:
                  type: string
                  description: A table of bilateral contracts.
                branches:
                  type: string
                  description: A table of branches' costs, ratings and owners; with no grid file, also
                    ends.
                buses:
                  type: string
                  description: A table of buses' coordinates, zones and areas; with no grid file, their
                    power too.
                quantity:
                  type: string
                  enum:
                  - kW
                  - MW
                  - kWh
                  - MWh
                  description: The unit of values whose header names none.
                decimal:
                  type: string
                  enum:
                  - point
                  - comma
                  description: The decimal mark.
                date_order:
                  type: string
                  enum:
                  - dmy
                  - mdy
                  - ymd
                  description: The order of a date's day, month and year.
                timezone:
                  type: string
                  examples:
                  - Europe/Berlin
                  description: The zone of times with no offset, such as Europe/Berlin.
                repeated_hour:
                  type: string
                  enum:
                  - in_order
                  - first
                  - second
                  - hour_25
                  description: 'When clocks go back: the two hours in the table''s order; only one of
                    them; or the second numbered 25.'
                timestamps:
                  type: string
                  enum:
                  - start
                  - end
                  description: Which end of its period a time is, if no header says.
                minutes:
                  description: The length of a reading's period, if the table does not say.
                  type: string
                combine_minutes:
                  description: Sum shorter readings into periods of this length.
                  type: string
                cumulative:
                  description: The values count up, and a period's energy is a difference.
                  type: string
                duplicates:
                  type: string
                  enum:
                  - sum
                  - first
                  - last
                  description: For two readings of one meter and period.
                ignore_columns:
                  type: string
                  maxLength: 2000
                  description: Headers of columns to leave out, with commas between.
                ignore_meters:
                  type: string
                  maxLength: 2000
                  description: Meters that are not known, whose rows to leave out, with commas between.
                ignore_signs:
                  description: An import or export that is never positive is its amount.
                  type: string
                value_column:
                  type: string
                  maxLength: 256
                  description: The header of the column of readings, if its words are not known.
                sheet:
                  type: string
                  maxLength: 256
                  description: The sheet to read in a workbook.
                encoding:
                  type: string
                  maxLength: 256
                  description: The code page of a CSV file that is not Unicode, such as cp1250.
      security:
      - key:
        - operator
        - submitter
    parameters:
    - in: path
      name: market
      required: true
      schema:
        type: string
  /v1/markets/{market}/terms:
    get:
      parameters:
      - in: query
        name: at
        description: Any time in the period. A time with an offset, or a date, which is its midnight in
          `timezone`.
        schema:
          type: string
        required: true
      - in: query
        name: known_at
        description: By the entries that had been made by then.
        schema:
          default: null
          type:
          - string
          - 'null'
          format: date-time
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: A field that no entry sets is absent.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Terms'
      summary: The terms of the period that holds a time
      tags:
      - Entries
      operationId: get_terms
      security:
      - key:
        - operator
        - submitter
        - billing
    parameters:
    - in: path
      name: market
      required: true
      schema:
        type: string
  /v1/markets/{market}/readings:
    post:
      parameters:
      - in: query
        name: previewed
        description: A preview's `digest`. If the delivery would now do anything else, it is not taken,
          and the answer is a 409, `preview_outdated`. One that changes nothing is always taken.
        schema:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 256
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '201':
          description: Recorded.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/NewMeterDelivery'
      summary: Deliver meter readings
      description: 'A delivery is taken whole or not at all. A value replaces that meter''s earlier one
        for its

        period, and an empty cell replaces nothing. The same file again changes nothing.'
      tags:
      - Readings
      operationId: deliver_readings
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/MeterDeliveryRequest'
          multipart/form-data:
            schema:
              type: object
              properties:
                readings:
                  type: string
                  description: Meter readings in CSV, xlsx or NEM12. May be given many times.
                quantity:
                  type: string
                  enum:
                  - kW
                  - MW
                  - kWh
                  - MWh
                  description: The unit of values whose header names none.
                decimal:
                  type: string
                  enum:
                  - point
                  - comma
                  description: The decimal mark.
                date_order:
                  type: string
                  enum:
                  - dmy
                  - mdy
                  - ymd
                  description: The order of a date's day, month and year.
                timezone:
                  type: string
                  examples:
                  - Europe/Berlin
                  description: The zone of times with no offset, such as Europe/Berlin.
                repeated_hour:
                  type: string
                  enum:
                  - in_order
                  - first
                  - second
                  - hour_25
                  description: 'When clocks go back: the two hours in the table''s order; only one of
                    them; or the second numbered 25.'
                timestamps:
                  type: string
                  enum:
                  - start
                  - end
                  description: Which end of its period a time is, if no header says.
                minutes:
                  description: The length of a reading's period, if the table does not say.
                  type: string
                combine_minutes:
                  description: Sum shorter readings into periods of this length.
                  type: string
                cumulative:
                  description: The values count up, and a period's energy is a difference.
                  type: string
                duplicates:
                  type: string
                  enum:
                  - sum
                  - first
                  - last
                  description: For two readings of one meter and period.
                ignore_columns:
                  type: string
                  maxLength: 2000
                  description: Headers of columns to leave out, with commas between.
                ignore_meters:
                  type: string
                  maxLength: 2000
                  description: Meters that are not known, whose rows to leave out, with commas between.
                ignore_signs:
                  description: An import or export that is never positive is its amount.
                  type: string
                value_column:
                  type: string
                  maxLength: 256
                  description: The header of the column of readings, if its words are not known.
                sheet:
                  type: string
                  maxLength: 256
                  description: The sheet to read in a workbook.
                encoding:
                  type: string
                  maxLength: 256
                  description: The code page of a CSV file that is not Unicode, such as cp1250.
      security:
      - key:
        - operator
        - submitter
        - meter_agent
    parameters:
    - in: path
      name: market
      required: true
      schema:
        type: string
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      - in: query
        name: from
        description: Periods that start at or after this. A time with an offset, or a date, which is its
          midnight in `timezone`.
        schema:
          type: string
        required: true
      - in: query
        name: to
        description: Periods that start before this. A time with an offset, or a date, which is its midnight
          in `timezone`.
        schema:
          type: string
        required: true
      - in: query
        name: unit
        description: A meter, or a unit with its meters. By default, all.
        schema:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: By period, and then the oldest first.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ReadingVersionPage'
            text/csv:
              schema:
                type: string
      summary: Every version of the readings, each with its delivery
      tags:
      - Readings
      operationId: list_readings
      security:
      - key:
        - operator
        - submitter
        - billing
  /v1/markets/{market}/readings/preview:
    post:
      parameters:
      - in: query
        name: meter
        description: A meter whose `p_mw` is wanted, however many there are.
        schema:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: What it would do.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/MeterDeliveryPreview'
      summary: See how a delivery would be read, and what it would do
      description: 'It is read, refused or taken just as a delivery is, and then undone: nothing is stored
        or

        queued, and no webhook is told. A meter agent gets no `register`.'
      tags:
      - Readings
      operationId: preview_readings
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/MeterDeliveryRequest'
          multipart/form-data:
            schema:
              type: object
              properties:
                readings:
                  type: string
                  description: Meter readings in CSV, xlsx or NEM12. May be given many times.
                quantity:
                  type: string
                  enum:
                  - kW
                  - MW
                  - kWh
                  - MWh
                  description: The unit of values whose header names none.
                decimal:
                  type: string
                  enum:
                  - point
                  - comma
                  description: The decimal mark.
                date_order:
                  type: string
                  enum:
                  - dmy
                  - mdy
                  - ymd
                  description: The order of a date's day, month and year.
                timezone:
                  type: string
                  examples:
                  - Europe/Berlin
                  description: The zone of times with no offset, such as Europe/Berlin.
                repeated_hour:
                  type: string
                  enum:
                  - in_order
                  - first
                  - second
                  - hour_25
                  description: 'When clocks go back: the two hours in the table''s order; only one of
                    them; or the second numbered 25.'
                timestamps:
                  type: string
                  enum:
                  - start
                  - end
                  description: Which end of its period a time is, if no header says.
                minutes:
                  description: The length of a reading's period, if the table does not say.
                  type: string
                combine_minutes:
                  description: Sum shorter readings into periods of this length.
                  type: string
                cumulative:
                  description: The values count up, and a period's energy is a difference.
                  type: string
                duplicates:
                  type: string
                  enum:
                  - sum
                  - first
                  - last
                  description: For two readings of one meter and period.
                ignore_columns:
                  type: string
                  maxLength: 2000
                  description: Headers of columns to leave out, with commas between.
                ignore_meters:
                  type: string
                  maxLength: 2000
                  description: Meters that are not known, whose rows to leave out, with commas between.
                ignore_signs:
                  description: An import or export that is never positive is its amount.
                  type: string
                value_column:
                  type: string
                  maxLength: 256
                  description: The header of the column of readings, if its words are not known.
                sheet:
                  type: string
                  maxLength: 256
                  description: The sheet to read in a workbook.
                encoding:
                  type: string
                  maxLength: 256
                  description: The code page of a CSV file that is not Unicode, such as cp1250.
      security:
      - key:
        - operator
        - submitter
        - meter_agent
    parameters:
    - in: path
      name: market
      required: true
      schema:
        type: string
  /v1/markets/{market}/deliveries:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: Newest first.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/MeterDeliveryPage'
            text/csv:
              schema:
                type: string
      summary: Who has delivered what, and when
      description: A meter agent gets those of its own key.
      tags:
      - Readings
      operationId: list_meter_deliveries
      security:
      - key:
        - operator
        - submitter
        - billing
        - meter_agent
    parameters:
    - in: path
      name: market
      required: true
      schema:
        type: string
  /v1/markets/{market}/periods:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      - in: query
        name: from
        description: Periods that start at or after this. A time with an offset, or a date, which is its
          midnight in `timezone`.
        schema:
          type: string
        required: true
      - in: query
        name: to
        description: Periods that start before this. A time with an offset, or a date, which is its midnight
          in `timezone`.
        schema:
          type: string
        required: true
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: In order of time.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CalendarPeriodPage'
            text/csv:
              schema:
                type: string
      summary: The state of each period in a span
      tags:
      - Periods
      operationId: list_periods
      security:
      - key:
        - operator
        - submitter
        - billing
    parameters:
    - in: path
      name: market
      required: true
      schema:
        type: string
  /v1/markets/{market}/months:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: In order of time.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CalendarMonthPage'
            text/csv:
              schema:
                type: string
      summary: The months that have readings
      tags:
      - Periods
      operationId: list_months
      security:
      - key:
        - operator
        - submitter
        - billing
    parameters:
    - in: path
      name: market
      required: true
      schema:
        type: string
  /v1/markets/{market}/settle:
    post:
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '202':
          description: Queued. Follow `Location`.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Batch'
        '200':
          description: 'It ended within `Prefer: wait`, or nothing new was due.'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Batch'
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SettleRequest'
      summary: Settle the periods that are ready, and revise those that are stale
      description: 'Where the terms allow it, missing readings are estimated. If nothing is due, the answer
        is the

        batch that is still at work in the span, or else an empty one. So a retry never bills twice.

        A retry with `previewed` gets the batch that settled that preview''s periods.'
      tags:
      - Periods
      operationId: settle_market
      parameters:
      - in: header
        name: Prefer
        description: '`wait=N` waits up to N seconds, at most 120, for the result.'
        schema:
          type: string
        example: wait=30
      security:
      - key:
        - operator
        - submitter
    parameters:
    - in: path
      name: market
      required: true
      schema:
        type: string
  /v1/settlements/{settlement_id}/sources:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: As CSV, only the readings.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Sources'
            text/csv:
              schema:
                type: string
      summary: The entries and the readings that a register made a settlement from, and who sent them
      tags:
      - Sources
      operationId: get_sources
      security:
      - key:
        - operator
        - submitter
        - billing
    parameters:
    - in: path
      name: settlement_id
      required: true
      schema:
        type: string
  /v1/charges:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      - in: query
        name: from
        description: Periods that start at or after this. A time with an offset, or a date, which is its
          midnight in `timezone`.
        schema:
          type: string
        required: true
      - in: query
        name: to
        description: Periods that start before this. A time with an offset, or a date, which is its midnight
          in `timezone`.
        schema:
          type: string
        required: true
      - in: query
        name: timezone
        description: Where days and months are counted; UTC by default.
        schema:
          default: null
          type:
          - string
          - 'null'
          examples:
          - Europe/Berlin
        required: false
      - in: query
        name: market
        description: By default, all of them together.
        schema:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
        required: false
      - in: query
        name: group_by
        description: By default, one sum for the span.
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - period
          - day
          - month
          - null
        required: false
      - in: query
        name: participant
        schema:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: As CSV, the header `Gridtally-Gaps` counts the gaps.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ChargesPage'
            text/csv:
              schema:
                type: string
      summary: What each participant owes
      description: 'Never from a draft or a void. Look at `gaps`: a missing hour is not a free one.'
      tags:
      - Charges
      operationId: list_charges
      security:
      - key:
        - operator
        - billing
        - participant
  /v1/earnings:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      - in: query
        name: from
        description: Periods that start at or after this. A time with an offset, or a date, which is its
          midnight in `timezone`.
        schema:
          type: string
        required: true
      - in: query
        name: to
        description: Periods that start before this. A time with an offset, or a date, which is its midnight
          in `timezone`.
        schema:
          type: string
        required: true
      - in: query
        name: timezone
        description: Where days and months are counted; UTC by default.
        schema:
          default: null
          type:
          - string
          - 'null'
          examples:
          - Europe/Berlin
        required: false
      - in: query
        name: market
        description: By default, all of them together.
        schema:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
        required: false
      - in: query
        name: group_by
        description: By default, one sum for the span.
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - period
          - day
          - month
          - null
        required: false
      - in: query
        name: owner
        schema:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: As CSV, the header `Gridtally-Gaps` counts the gaps.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/EarningsPage'
            text/csv:
              schema:
                type: string
      summary: What each branch owner earns from the TRM and cost charges
      tags:
      - Charges
      operationId: list_earnings
      security:
      - key:
        - operator
        - billing
  /v1/gaps:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      - in: query
        name: from
        description: Periods that start at or after this. A time with an offset, or a date, which is its
          midnight in `timezone`.
        schema:
          type: string
        required: true
      - in: query
        name: to
        description: Periods that start before this. A time with an offset, or a date, which is its midnight
          in `timezone`.
        schema:
          type: string
        required: true
      - in: query
        name: timezone
        description: Where days and months are counted; UTC by default.
        schema:
          default: null
          type:
          - string
          - 'null'
          examples:
          - Europe/Berlin
        required: false
      - in: query
        name: market
        description: By default, all of them together.
        schema:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: By market, earliest first.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/GapPage'
            text/csv:
              schema:
                type: string
      summary: The spans with no succeeded settlement
      tags:
      - Charges
      operationId: list_gaps
      security:
      - key:
        - operator
        - billing
        - submitter
        - participant
  /v1/billing-runs:
    post:
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '201':
          description: Made.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BillingRun'
        '200':
          description: Made before, under this key.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BillingRun'
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/BillingRunRequest'
      summary: Bill what is due for a market and a span
      description: 'A later run over the span holds only the adjustments: revised periods, late ones,
        and the

        reversal of voided ones. A run over a later span tells of those in `earlier_adjustments`.

        Send an `Idempotency-Key`, or a retry gets a second run, which is empty.'
      tags:
      - Billing runs
      operationId: make_billing_run
      parameters:
      - in: header
        name: Idempotency-Key
        description: Names this request within its market. Other content under it is a 409.
        schema:
          type: string
          maxLength: 256
      security:
      - key:
        - operator
        - billing
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      - in: query
        name: market
        schema:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
        required: false
      - in: query
        name: participant
        description: Only the runs that bill this participant.
        schema:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: Newest first.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BillingRunSummaryPage'
            text/csv:
              schema:
                type: string
      summary: Find billing runs
      description: A participant finds those that bill it.
      tags:
      - Billing runs
      operationId: list_billing_runs
      security:
      - key:
        - operator
        - billing
        - participant
  /v1/billing-runs/preview:
    post:
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: Nothing is stored.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BillingRunPreview'
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/BillingRunPreviewRequest'
      summary: See what a run would bill, without making it
      description: 'A run cannot be undone. To make just the one that this shows, send the same request
        to

        `POST /v1/billing-runs` with the `fingerprint`, and with `accept_gaps` if it has `gaps`.'
      tags:
      - Billing runs
      operationId: preview_billing_run
      security:
      - key:
        - operator
        - billing
  /v1/billing-runs/{run_id}:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: As CSV, only the items.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BillingRun'
            text/csv:
              schema:
                type: string
      summary: A run, with what each participant owes under it
      tags:
      - Billing runs
      operationId: get_billing_run
      security:
      - key:
        - operator
        - billing
    parameters:
    - in: path
      name: run_id
      required: true
      schema:
        type: string
  /v1/billing-runs/{run_id}/earnings:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: By owner.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/EarningPage'
            text/csv:
              schema:
                type: string
      summary: What each branch owner earns under a run
      tags:
      - Billing runs
      operationId: list_run_earnings
      security:
      - key:
        - operator
        - billing
    parameters:
    - in: path
      name: run_id
      required: true
      schema:
        type: string
  /v1/billing-runs/{run_id}/periods:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: Earliest first.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BilledPeriodPage'
            text/csv:
              schema:
                type: string
      summary: The settlements that a run bills or reverses, and why
      tags:
      - Billing runs
      operationId: list_run_periods
      security:
      - key:
        - operator
        - billing
    parameters:
    - in: path
      name: run_id
      required: true
      schema:
        type: string
  /v1/billing-runs/{run_id}/statements/{participant}:
    get:
      parameters:
      - in: query
        name: format
        description: '`Accept` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - html
          - null
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: As CSV, lines, adjustments and estimates. As HTML, a page to print.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RunStatement'
            text/csv:
              schema:
                type: string
            text/html:
              schema:
                type: string
      summary: 'One participant''s statement: its units, quantities, prices, adjustments and total'
      tags:
      - Billing runs
      operationId: get_run_statement
      security:
      - key:
        - operator
        - billing
        - participant
    parameters:
    - in: path
      name: run_id
      required: true
      schema:
        type: string
    - in: path
      name: participant
      required: true
      schema:
        type: string
  /v1/billing-runs/{run_id}/journal:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: They balance in each currency and month.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/JournalEntryPage'
            text/csv:
              schema:
                type: string
      summary: A run as double entries, for a ledger
      tags:
      - Billing runs
      operationId: get_journal
      security:
      - key:
        - operator
        - billing
    parameters:
    - in: path
      name: run_id
      required: true
      schema:
        type: string
  /v1/billing-runs/{run_id}/statements:
    get:
      parameters:
      - in: query
        name: include
        description: Adds each statement as `NAME.json`.
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - null
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: It is sent as it is made. One that is cut short does not open.
          content:
            application/zip:
              schema:
                type: string
                format: binary
      summary: Every participant's statement, as a ZIP
      description: 'Each has a page to print, `NAME.html`, and `NAME.csv`. NAME is the participant''s
        id if that is

        plain lower case, and else its letters and digits, a dot, and a hash of the id.'
      tags:
      - Statement archives
      operationId: get_run_statements
      security:
      - key:
        - operator
        - billing
    parameters:
    - in: path
      name: run_id
      required: true
      schema:
        type: string
  /v1/studies:
    post:
      responses:
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '202':
          description: Stored and queued. Follow `Location`.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Study'
        '200':
          description: The study.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Study'
      summary: Study tariffs over many periods
      description: A period that fails under one tariff is listed, and left out of all.
      tags:
      - Studies
      operationId: submit_study
      parameters:
      - in: header
        name: Prefer
        description: '`wait=N` waits up to N seconds, at most 120, for the result.'
        schema:
          type: string
        example: wait=30
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/StudyRequest'
          multipart/form-data:
            schema:
              type: object
              required:
              - submission
              properties:
                submission:
                  type: string
                  description: The JSON, less what the other parts give.
                network:
                  type: string
                  description: A grid file, in place of its `network`.
                readings:
                  type: string
                  description: Meter readings in CSV, xlsx or NEM12. May be given many times.
                meters:
                  type: string
                  description: A table of the meters that make up each unit, zone or area.
                prices:
                  type: string
                  description: A table of loss, usage or TRM prices by period.
                outages:
                  type: string
                  description: A table of the branches and units that are out of service, and when.
                owners:
                  type: string
                  description: A table of each unit's participant.
                contracts:
                  type: string
                  description: A table of bilateral contracts.
                branches:
                  type: string
                  description: A table of branches' costs, ratings and owners; with no grid file, also
                    ends.
                buses:
                  type: string
                  description: A table of buses' coordinates, zones and areas; with no grid file, their
                    power too.
                flows:
                  type: string
                  description: A table of each branch's measured flow and loss.
                quantity:
                  type: string
                  enum:
                  - kW
                  - MW
                  - kWh
                  - MWh
                  description: The unit of values whose header names none.
                decimal:
                  type: string
                  enum:
                  - point
                  - comma
                  description: The decimal mark.
                date_order:
                  type: string
                  enum:
                  - dmy
                  - mdy
                  - ymd
                  description: The order of a date's day, month and year.
                timezone:
                  type: string
                  examples:
                  - Europe/Berlin
                  description: The zone of times with no offset, such as Europe/Berlin.
                repeated_hour:
                  type: string
                  enum:
                  - in_order
                  - first
                  - second
                  - hour_25
                  description: 'When clocks go back: the two hours in the table''s order; only one of
                    them; or the second numbered 25.'
                timestamps:
                  type: string
                  enum:
                  - start
                  - end
                  description: Which end of its period a time is, if no header says.
                minutes:
                  description: The length of a reading's period, if the table does not say.
                  type: string
                combine_minutes:
                  description: Sum shorter readings into periods of this length.
                  type: string
                cumulative:
                  description: The values count up, and a period's energy is a difference.
                  type: string
                duplicates:
                  type: string
                  enum:
                  - sum
                  - first
                  - last
                  description: For two readings of one meter and period.
                flow_tolerance_mw:
                  description: How closely each bus must balance on measured flows.
                  type: string
                ignore_columns:
                  type: string
                  maxLength: 2000
                  description: Headers of columns to leave out, with commas between.
                ignore_meters:
                  type: string
                  maxLength: 2000
                  description: Meters that are not known, whose rows to leave out, with commas between.
                ignore_signs:
                  description: An import or export that is never positive is its amount.
                  type: string
                value_column:
                  type: string
                  maxLength: 256
                  description: The header of the column of readings, if its words are not known.
                sheet:
                  type: string
                  maxLength: 256
                  description: The sheet to read in a workbook.
                encoding:
                  type: string
                  maxLength: 256
                  description: The code page of a CSV file that is not Unicode, such as cp1250.
      security:
      - key:
        - operator
        - submitter
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      - in: query
        name: market
        schema:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: Newest first.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StudySummaryPage'
            text/csv:
              schema:
                type: string
      summary: The studies, without their results
      tags:
      - Studies
      operationId: list_studies
      security:
      - key:
        - operator
        - submitter
  /v1/studies/{study_id}:
    get:
      parameters:
      - in: query
        name: format
        description: Over the `Accept` header.
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - xlsx
          - html
          - null
        required: false
      - in: header
        name: Prefer
        description: '`wait=N` waits up to N seconds, at most 120, for the result.'
        schema:
          type: string
        example: wait=30
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: As CSV or a workbook, only the participants. As HTML, a report to print or mail.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Study'
            text/csv:
              schema:
                type: string
            text/html:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
      summary: A study's progress, and its result once it has succeeded
      tags:
      - Studies
      operationId: get_study
      security:
      - key:
        - operator
        - submitter
    parameters:
    - in: path
      name: study_id
      required: true
      schema:
        type: string
  /v1/studies/{study_id}/series:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      - in: query
        name: participant
        description: By default, the sum of all.
        schema:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
        required: false
      - in: query
        name: tariff
        description: By default, each in turn.
        schema:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: A row for each day and tariff.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StudyDayPage'
            text/csv:
              schema:
                type: string
      summary: A participant's charges by day
      tags:
      - Studies
      operationId: get_study_series
      security:
      - key:
        - operator
        - submitter
    parameters:
    - in: path
      name: study_id
      required: true
      schema:
        type: string
  /v1/studies/{study_id}/cancel:
    post:
      responses:
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: The study.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Study'
      summary: Stop a study that is queued or running
      tags:
      - Studies
      operationId: cancel_study
      security:
      - key:
        - operator
        - submitter
    parameters:
    - in: path
      name: study_id
      required: true
      schema:
        type: string
  /v1/factor-sets:
    post:
      responses:
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '202':
          description: Stored and queued. Follow `Location`.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FactorSet'
        '200':
          description: The set.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FactorSet'
      summary: Make a set of loss factors from many periods
      description: A period that fails is listed, and left out.
      tags:
      - Factor sets
      operationId: submit_factor_set
      parameters:
      - in: header
        name: Prefer
        description: '`wait=N` waits up to N seconds, at most 120, for the result.'
        schema:
          type: string
        example: wait=30
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/FactorSetRequest'
          multipart/form-data:
            schema:
              type: object
              required:
              - submission
              properties:
                submission:
                  type: string
                  description: The JSON, less what the other parts give.
                network:
                  type: string
                  description: A grid file, in place of its `network`.
                readings:
                  type: string
                  description: Meter readings in CSV, xlsx or NEM12. May be given many times.
                meters:
                  type: string
                  description: A table of the meters that make up each unit, zone or area.
                prices:
                  type: string
                  description: A table of loss, usage or TRM prices by period.
                outages:
                  type: string
                  description: A table of the branches and units that are out of service, and when.
                owners:
                  type: string
                  description: A table of each unit's participant.
                contracts:
                  type: string
                  description: A table of bilateral contracts.
                branches:
                  type: string
                  description: A table of branches' costs, ratings and owners; with no grid file, also
                    ends.
                buses:
                  type: string
                  description: A table of buses' coordinates, zones and areas; with no grid file, their
                    power too.
                flows:
                  type: string
                  description: A table of each branch's measured flow and loss.
                quantity:
                  type: string
                  enum:
                  - kW
                  - MW
                  - kWh
                  - MWh
                  description: The unit of values whose header names none.
                decimal:
                  type: string
                  enum:
                  - point
                  - comma
                  description: The decimal mark.
                date_order:
                  type: string
                  enum:
                  - dmy
                  - mdy
                  - ymd
                  description: The order of a date's day, month and year.
                timezone:
                  type: string
                  examples:
                  - Europe/Berlin
                  description: The zone of times with no offset, such as Europe/Berlin.
                repeated_hour:
                  type: string
                  enum:
                  - in_order
                  - first
                  - second
                  - hour_25
                  description: 'When clocks go back: the two hours in the table''s order; only one of
                    them; or the second numbered 25.'
                timestamps:
                  type: string
                  enum:
                  - start
                  - end
                  description: Which end of its period a time is, if no header says.
                minutes:
                  description: The length of a reading's period, if the table does not say.
                  type: string
                combine_minutes:
                  description: Sum shorter readings into periods of this length.
                  type: string
                cumulative:
                  description: The values count up, and a period's energy is a difference.
                  type: string
                duplicates:
                  type: string
                  enum:
                  - sum
                  - first
                  - last
                  description: For two readings of one meter and period.
                flow_tolerance_mw:
                  description: How closely each bus must balance on measured flows.
                  type: string
                ignore_columns:
                  type: string
                  maxLength: 2000
                  description: Headers of columns to leave out, with commas between.
                ignore_meters:
                  type: string
                  maxLength: 2000
                  description: Meters that are not known, whose rows to leave out, with commas between.
                ignore_signs:
                  description: An import or export that is never positive is its amount.
                  type: string
                value_column:
                  type: string
                  maxLength: 256
                  description: The header of the column of readings, if its words are not known.
                sheet:
                  type: string
                  maxLength: 256
                  description: The sheet to read in a workbook.
                encoding:
                  type: string
                  maxLength: 256
                  description: The code page of a CSV file that is not Unicode, such as cp1250.
      security:
      - key:
        - operator
        - submitter
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      - in: query
        name: market
        schema:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: Newest first.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FactorSetSummaryPage'
            text/csv:
              schema:
                type: string
      summary: The factor sets, without their results
      tags:
      - Factor sets
      operationId: list_factor_sets
      security:
      - key:
        - operator
        - submitter
        - billing
  /v1/factor-sets/{factor_set_id}:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: header
        name: Prefer
        description: '`wait=N` waits up to N seconds, at most 120, for the result.'
        schema:
          type: string
        example: wait=30
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: As CSV, only the factors, also as MLF and TLF.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FactorSet'
            text/csv:
              schema:
                type: string
      summary: A set's progress, and its factors and backtest once it has succeeded
      tags:
      - Factor sets
      operationId: get_factor_set
      security:
      - key:
        - operator
        - submitter
        - billing
    parameters:
    - in: path
      name: factor_set_id
      required: true
      schema:
        type: string
  /v1/factor-sets/{factor_set_id}/cancel:
    post:
      responses:
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: The set.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FactorSet'
      summary: Stop a set that is queued or running
      tags:
      - Factor sets
      operationId: cancel_factor_set
      security:
      - key:
        - operator
        - submitter
    parameters:
    - in: path
      name: factor_set_id
      required: true
      schema:
        type: string
  /v1/keys:
    post:
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '201':
          description: Made.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/NewKey'
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/KeyRequest'
      summary: Make a key, which is shown this once
      tags:
      - Keys
      operationId: make_key
      security:
      - key:
        - operator
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: Newest first.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/KeyPage'
            text/csv:
              schema:
                type: string
      summary: The keys that have been made, with the revoked ones
      tags:
      - Keys
      operationId: list_keys
      security:
      - key:
        - operator
  /v1/keys/current:
    get:
      responses:
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: The caller.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Identity'
      summary: Which key this is, and its role
      tags:
      - Keys
      operationId: get_current_key
      security:
      - key:
        - operator
        - submitter
        - billing
        - participant
        - meter_agent
  /v1/keys/{key_id}:
    delete:
      responses:
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: Revoked.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Key'
      summary: Revoke a key, at once. It stays on record
      tags:
      - Keys
      operationId: revoke_key
      security:
      - key:
        - operator
    parameters:
    - in: path
      name: key_id
      required: true
      schema:
        type: string
  /v1/webhooks:
    post:
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '201':
          description: Added.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/NewWebhook'
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WebhookRequest'
      summary: Add a webhook. Its signing secret is shown this once
      tags:
      - Webhooks
      operationId: add_webhook
      security:
      - key:
        - operator
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: Newest first.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WebhookPage'
            text/csv:
              schema:
                type: string
      summary: The webhooks, with the removed ones
      tags:
      - Webhooks
      operationId: list_webhooks
      security:
      - key:
        - operator
  /v1/webhooks/{webhook_id}:
    delete:
      responses:
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: Removed.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Webhook'
      summary: Remove a webhook, and give up its pending deliveries
      tags:
      - Webhooks
      operationId: remove_webhook
      security:
      - key:
        - operator
    parameters:
    - in: path
      name: webhook_id
      required: true
      schema:
        type: string
  /v1/webhooks/{webhook_id}/deliveries:
    get:
      parameters:
      - in: query
        name: format
        description: 'CSV is the whole table, not a page. `Accept: text/csv` does the same.'
        schema:
          default: null
          type:
          - string
          - 'null'
          enum:
          - json
          - csv
          - null
        required: false
      - in: query
        name: cursor
        description: The `next` of the page before.
        schema:
          default: null
          type:
          - string
          - 'null'
        required: false
      - in: query
        name: limit
        schema:
          type: integer
          default: 1000
          minimum: 1
          maximum: 10000
        required: false
      responses:
        '422':
          $ref: '#/components/responses/UNPROCESSABLE_ENTITY'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: Newest first.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DeliveryPage'
            text/csv:
              schema:
                type: string
      summary: A webhook's events, each with its attempts
      tags:
      - Webhooks
      operationId: list_deliveries
      security:
      - key:
        - operator
    parameters:
    - in: path
      name: webhook_id
      required: true
      schema:
        type: string
  /healthz:
    get:
      responses:
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: Alive.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Health'
              example:
                status: ok
      summary: Whether the web process answers
      tags:
      - Health
      operationId: get_health
      security: []
  /readyz:
    get:
      responses:
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: Ready.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Readiness'
              example:
                status: ok
                checks:
                  database: ok
                  broker: ok
                  worker: ok
        '503':
          description: A part is down.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Readiness'
      summary: Whether the database, the broker and a worker for each queue are all there
      tags:
      - Health
      operationId: get_readiness
      security: []
  /metrics:
    get:
      responses:
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '200':
          description: The text format.
          content:
            text/plain:
              schema:
                type: string
      summary: Queues, durations, failures and retries, for Prometheus
      tags:
      - Metrics
      operationId: get_metrics
      security: []
tags:
- name: Networks
  description: Grids, stored once and never changed.
- name: Settlements
  description: 'One period of one market: submitted, settled, revised or withdrawn.'
- name: Batches
  description: Many periods on one network, in one call. Each becomes a settlement of its own.
- name: Explanations
  description: 'Why a bill is what it is: by unit, bus, branch and participant.'
- name: Games
  description: The game behind a charge.
- name: Zones
  description: What one zone owes another, and whose power crosses it.
- name: Audit
  description: What a settlement was made from, and what changed since another.
- name: Comparisons
  description: What each method would have charged for one period. Nothing is billed.
- name: Methods
  description: The allocation methods on offer.
- name: Maps
  description: 'The whole grid, ready to be drawn.


    A bus lies at its coordinates. One that has none is placed by the grid''s topology, once: no outage,

    reading or impedance moves it.

    '
- name: Markets
  description: The markets. One comes into being with its first period, or when it is given a register.
- name: Entries
  description: 'A market''s standing data: a list of entries that only grows, and the terms that it gives.'
- name: Readings
  description: 'Deliveries of meter readings: any meters, any periods, in any order. Nothing is overwritten.'
- name: Periods
  description: 'A market''s calendar: the state of each period, and settling those that are due.'
- name: Sources
  description: Which entry and which delivery each figure of a settlement came from.
- name: Charges
  description: Sums over many periods, from the latest succeeded revision of each.
- name: Billing runs
  description: What is due, frozen for an invoice. Runs never change, and always add up to the charges.
- name: Statement archives
  description: All the statements of a billing run, in one file.
- name: Studies
  description: What many periods would bill under each of several tariffs. Nothing is billed.
- name: Factor sets
  description: Loss factors set in advance, from many periods. A tariff bills by a set's id.
- name: Keys
  description: Keys and their roles.
- name: Webhooks
  description: Calls to the operator's own systems when something has happened in a market.
- name: Health
  description: These need no key.
- name: Metrics
  description: This needs no key, and names no participant.
openapi: 3.1.0
components:
  schemas:
    Answer:
      type: object
      properties:
        option:
          type: string
          description: A form field of the tables' options. It may be another than the doubt's.
        value:
          type: string
          description: 'Send the same again with the option at this value, or without the option if this
            is empty. `ignore_columns` and `ignore_meters` are lists: add it, after a comma.'
        label:
          type: string
          description: The answer in words.
      required:
      - label
      - option
      - value
      additionalProperties: true
    Doubt:
      type: object
      properties:
        option:
          type: string
        question:
          type: string
        answers:
          type: array
          items:
            $ref: '#/components/schemas/Answer'
        takes_others:
          type: boolean
          description: The answers are only the likely values of the option.
      required:
      - answers
      - option
      - question
      - takes_others
      additionalProperties: true
    Fault:
      type: object
      properties:
        pointer:
          type: string
          description: A JSON Pointer.
        detail:
          type: string
        file:
          type: string
          description: The name of the meter file that has it.
        line:
          type: integer
          description: Of a table, from 1.
        doubt:
          description: Where an option of the tables would settle it.
          $ref: '#/components/schemas/Doubt'
      required:
      - detail
      - pointer
      additionalProperties: true
    Gap:
      type: object
      properties:
        market:
          type:
          - string
          - 'null'
          description: Null if there is none yet.
        start:
          type: string
          format: date-time
        end:
          type: string
          format: date-time
      required:
      - end
      - market
      - start
      additionalProperties: true
    Progress:
      type: object
      properties:
        done:
          type: integer
        total:
          type: integer
      required:
      - done
      - total
      additionalProperties: true
    Problem:
      type: object
      properties:
        type:
          type: string
        title:
          type: string
        status:
          type: integer
        code:
          type: string
          description: 'Stable: programs may act on it.'
        detail:
          type: string
        errors:
          type: array
          description: 'With a 422: every fault, up to 100.'
          items:
            $ref: '#/components/schemas/Fault'
        settlement:
          type: string
          description: 'With a 409: the one in the way.'
        gaps:
          type: array
          description: With `gaps_in_span`.
          items:
            $ref: '#/components/schemas/Gap'
        progress:
          description: 'With `still_summing`: the periods that are worked out.'
          $ref: '#/components/schemas/Progress'
      required:
      - code
      - detail
      - status
      - title
      - type
      additionalProperties: true
    PaginationMetadata:
      type: object
      properties:
        total:
          type: integer
          description: Total number of items.
        total_pages:
          type: integer
          description: Total number of pages.
        first_page:
          type: integer
          description: First available page number.
        last_page:
          type: integer
          description: Last available page number.
        page:
          type: integer
          description: Current page number.
        previous_page:
          type: integer
          description: Previous page number.
        next_page:
          type: integer
          description: Next page number.
      additionalProperties: false
    Bus:
      type: object
      properties:
        id:
          type:
          - string
          - integer
          maxLength: 128
        name:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 256
        zone:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
        area:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
        base_kv:
          default: null
          type:
          - number
          - 'null'
          minimum: 0
        shunt_mw:
          default: 0.0
          type: number
          description: Drawn at 1 p.u.
        shunt_mvar:
          default: 0.0
          type: number
          description: Injected at 1 p.u.
        v_pu:
          default: null
          type:
          - number
          - 'null'
          minimum: 0.1
          maximum: 2
          description: Where the load flow starts.
        angle_deg:
          default: null
          type:
          - number
          - 'null'
          description: Where the load flow starts.
        latitude:
          default: null
          type:
          - number
          - 'null'
          minimum: -90
          maximum: 90
          description: In degrees north.
        longitude:
          default: null
          type:
          - number
          - 'null'
          minimum: -180
          maximum: 180
          description: In degrees east.
        owner:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
          description: A label, which moves no money.
      required:
      - id
      additionalProperties: false
    Branch:
      type: object
      properties:
        id:
          type:
          - string
          - integer
          maxLength: 128
        name:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 256
        from_bus:
          type:
          - string
          - integer
          maxLength: 128
        to_bus:
          type:
          - string
          - integer
          maxLength: 128
        r_pu:
          default: null
          type:
          - number
          - 'null'
          description: Needed unless the flows are measured.
        x_pu:
          default: null
          type:
          - number
          - 'null'
          description: Needed unless the flows are measured.
        b_pu:
          default: 0.0
          type: number
          description: Total line charging.
        tap:
          default: 1.0
          type: number
          minimum: 0
          maximum: 100
          description: Off-nominal ratio at the from end; 0 means 1.
        shift_deg:
          default: 0.0
          type: number
        rating_mw:
          default: null
          type:
          - number
          - 'null'
          minimum: 0
          description: 0 means unrated.
        length_km:
          default: null
          type:
          - number
          - 'null'
          minimum: 0
        cost_per_mwh:
          default: null
          type:
          - string
          - number
          - 'null'
          pattern: ^([+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?)$
        annual_cost:
          default: null
          type:
          - string
          - number
          - 'null'
          pattern: ^([+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?)$
        owner:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
        owners:
          default: null
          type:
          - object
          - 'null'
          additionalProperties:
            type: number
            minimum: 0
            maximum: 1
          description: 'In place of `owner`: several, each with its share. The shares add up to 1.'
        in_service:
          default: true
          type: boolean
        outage_probability:
          default: null
          type:
          - number
          - 'null'
          minimum: 0
          maximum: 1
          description: For `contingency`, weighed by probability.
      required:
      - from_bus
      - id
      - to_bus
      additionalProperties: false
    Unit:
      type: object
      properties:
        id:
          type:
          - string
          - integer
          maxLength: 128
        name:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 256
        kind:
          type: string
          enum:
          - generator
          - load
        bus:
          type:
          - string
          - integer
          maxLength: 128
        p_mw:
          type: number
          description: Produced by a generator, drawn by a load.
        q_mvar:
          default: 0.0
          type: number
        participant:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
          description: Who pays; the unit's own id by default.
        v_pu:
          default: null
          type:
          - number
          - 'null'
          minimum: 0.1
          maximum: 2
          description: The voltage that this generator holds.
        slack:
          default: false
          type: boolean
          description: Each island that holds units needs exactly one.
        q_min_mvar:
          default: null
          type:
          - number
          - 'null'
        q_max_mvar:
          default: null
          type:
          - number
          - 'null'
        in_service:
          default: true
          type: boolean
        owner:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
          description: A label. It is the `participant` who pays.
        sigma_mw:
          default: null
          type:
          - number
          - 'null'
          minimum: 0
          description: The standard deviation of its power, for TRM.
      required:
      - bus
      - id
      - kind
      - p_mw
      additionalProperties: false
    Network:
      type: object
      properties:
        name:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 256
        base_mva:
          type: number
          minimum: 1.0e-06
        buses:
          type: array
          description: ''
          items:
            $ref: '#/components/schemas/Bus'
        branches:
          type: array
          description: ''
          items:
            $ref: '#/components/schemas/Branch'
        units:
          type: array
          description: One row for each metered connection.
          items:
            $ref: '#/components/schemas/Unit'
      required:
      - base_mva
      - branches
      - buses
      - units
      additionalProperties: false
    Counts:
      type: object
      properties:
        buses:
          type: integer
        branches:
          type: integer
        units:
          type: integer
        islands:
          type: integer
      required:
      - branches
      - buses
      - islands
      - units
      additionalProperties: true
    VoltageCheck:
      type: object
      properties:
        verdict:
          type: string
          description: '`agrees`; `differs`, where a warning names the buses; `unsolved`; or `no_voltages`,
            as in a flat start.'
        detail:
          type: string
        buses_checked:
          type: integer
        buses_agreeing:
          type: integer
          description: Those that balance at the file's voltages.
        largest_mismatch_mva:
          type:
          - number
          - 'null'
          description: Beyond what the file's last digits explain.
      required:
      - buses_agreeing
      - buses_checked
      - detail
      - largest_mismatch_mva
      - verdict
      additionalProperties: true
    Warning:
      type: object
      properties:
        code:
          type: string
        detail:
          type: string
        elements:
          type: array
          description: Up to 200 ids.
          items:
            type: string
      required:
      - code
      - detail
      - elements
      additionalProperties: true
    StoredNetwork:
      type: object
      properties:
        id:
          type: string
          description: A hash of the content.
        name:
          type:
          - string
          - 'null'
        base_mva:
          type: number
        counts:
          $ref: '#/components/schemas/Counts'
        voltage_check:
          $ref: '#/components/schemas/VoltageCheck'
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Warning'
      required:
      - base_mva
      - counts
      - id
      - name
      - voltage_check
      - warnings
      additionalProperties: true
    NetworkBusesPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/Bus'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    NetworkBranchesPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/Branch'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    NetworkUnitsPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/Unit'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    Period:
      type: object
      properties:
        start:
          type: string
          format: date-time
          description: With an offset. Returned in UTC.
        minutes:
          type: integer
          minimum: 1
          maximum: 44640
      required:
      - minutes
      - start
      additionalProperties: false
    LossRule:
      type: object
      properties:
        generator_share:
          default: null
          type:
          - number
          - 'null'
          minimum: 0
          maximum: 1
          description: 'The generator side''s part: 0.5 by default, or the method''s own.'
        exempt:
          type: array
          description: Participants whose part the others of their side carry.
          items:
            type:
            - string
            - integer
            maxLength: 128
        options:
          type: object
          description: The method's own settings.
          additionalProperties: {}
          anyOf:
          - title: tracing
            additionalProperties: false
            properties:
              load_mix_at:
                type: string
                enum:
                - receiving
                - sending
                description: The end of a branch whose load mix pays for it. 'sending' reproduces the
                  Kirchhoff-matrix studies, which charge a load for lines that carry nothing to it.
                default: receiving
              power:
                type: string
                enum:
                - active
                - complex
                description: '''complex'' traces reactive power too, and weighs a branch''s two sets of
                  shares by P² and Q².'
                default: active
          - title: pro_rata
            additionalProperties: false
            properties: {}
          - title: shapley
            additionalProperties: false
            properties:
              players:
                type: string
                enum:
                - trades
                - participants
                description: Each contract and each load's pool purchase plays; or each buying participant.
                default: trades
              supply:
                type: string
                enum:
                - proportional
                - slack
                description: Generation scales with a coalition's load; or it stays, and the slack follows
                  the load.
                default: proportional
              idle:
                type: string
                enum:
                - equal
                - pro_rata
                description: 'How players share what the grid loses or carries with nobody on: equally,
                  or by MW.'
                default: equal
              flow_model:
                type: string
                enum:
                - ac
                - dc
                description: DC flows always have a solution. Their results are scaled to the AC total.
                default: ac
              unsolved:
                type: string
                enum:
                - fail
                - estimate
                description: Where a coalition has no AC solution, there is no bill; or a linearised load
                  flow values it, and the statement says how much rests on that.
                default: fail
              solver:
                type: string
                enum:
                - auto
                - exact
                - sampled
                - rough
                description: '''exact'' takes up to 24 players. ''auto'' is exact up to 12, and beyond
                  that while 2^players × buses is at most 2^24. ''rough'' reaches a few percent sooner
                  in an AC loss game of 200 players or more, but 1% later.'
                default: auto
              target_error:
                type: number
                minimum: 1.0e-06
                maximum: 1
                description: Sampling stops when the summed standard errors over the summed absolute values
                  reach this.
                default: 0.01
              max_samples:
                type: integer
                minimum: 2
                maximum: 1000000
                description: Sampling stops here at the latest. Half the error takes four times the samples.
                default: 2000
          - title: aumann_shapley
            additionalProperties: false
            properties:
              players:
                type: string
                enum:
                - trades
                - participants
                description: Each contract and each load's pool purchase plays; or each buying participant.
                default: trades
              supply:
                type: string
                enum:
                - proportional
                - slack
                description: Generation scales with a coalition's load; or it stays, and the slack follows
                  the load.
                default: proportional
              idle:
                type: string
                enum:
                - equal
                - pro_rata
                description: 'How players share what the grid loses or carries with nobody on: equally,
                  or by MW.'
                default: equal
              flow_model:
                type: string
                enum:
                - ac
                - dc
                description: DC flows always have a solution. Their results are scaled to the AC total.
                default: ac
              unsolved:
                type: string
                enum:
                - fail
                - estimate
                description: Where a coalition has no AC solution, there is no bill; or a linearised load
                  flow values it, and the statement says how much rests on that.
                default: fail
          - title: nucleolus
            additionalProperties: false
            properties:
              players:
                type: string
                enum:
                - trades
                - participants
                description: Each contract and each load's pool purchase plays; or each buying participant.
                default: trades
              supply:
                type: string
                enum:
                - proportional
                - slack
                description: Generation scales with a coalition's load; or it stays, and the slack follows
                  the load.
                default: proportional
              idle:
                type: string
                enum:
                - equal
                - pro_rata
                description: 'How players share what the grid loses or carries with nobody on: equally,
                  or by MW.'
                default: equal
              flow_model:
                type: string
                enum:
                - ac
                - dc
                description: DC flows always have a solution. Their results are scaled to the AC total.
                default: ac
              unsolved:
                type: string
                enum:
                - fail
                - estimate
                description: Where a coalition has no AC solution, there is no bill; or a linearised load
                  flow values it, and the statement says how much rests on that.
                default: fail
          - title: conductor_renting
            additionalProperties: false
            properties:
              allow_unstable:
                type: boolean
                description: Bill even if the absolute shares add up to more than half of generation plus
                  load.
                default: false
          - title: zbus
            additionalProperties: false
            properties:
              allow_unstable:
                type: boolean
                description: Bill even if the absolute shares add up to more than half of generation plus
                  load.
                default: false
          - title: modified_zbus
            additionalProperties: false
            properties:
              allow_unstable:
                type: boolean
                description: Bill even if the absolute shares add up to more than half of generation plus
                  load.
                default: false
          - title: itl
            additionalProperties: false
            properties:
              reference:
                type: string
                enum:
                - slack
                - load
                description: 'Who takes up one more MW: the slack, or all loads in proportion, under which
                  the choice of slack no longer matters.'
                default: slack
              allow_unstable:
                type: boolean
                description: Bill even if the absolute shares add up to more than half of generation plus
                  load.
                default: false
          - title: loss_factors
            additionalProperties: false
            properties:
              factors:
                type:
                - object
                - 'null'
                additionalProperties:
                  type: number
                  minimum: -1
                  maximum: 1
                description: 'By unit: the MW of loss for each MW that it injects.'
                default: null
              consuming_factors:
                type:
                - object
                - 'null'
                additionalProperties:
                  type: number
                  minimum: -1
                  maximum: 1
                description: 'By unit: its factor while it draws.'
                default: null
              zone_factors:
                type:
                - object
                - 'null'
                additionalProperties:
                  type: number
                  minimum: -1
                  maximum: 1
                description: 'By zone: for the units that have none of their own.'
                default: null
              factor_set:
                type:
                - string
                - object
                - 'null'
                description: A stored set's id, or a set's `result`. The factors of the period's season
                  are copied.
                default: null
              season:
                type:
                - string
                - integer
                - 'null'
                maxLength: 128
                description: Filled in as a set's factors are copied.
                default: null
              offsets:
                type: boolean
                description: If false, factor × injection stands alone, and may collect a surplus.
                default: true
        method:
          default: tracing
          type: string
          description: GET /v1/methods describes each.
          enum:
          - tracing
          - pro_rata
          - shapley
          - aumann_shapley
          - nucleolus
          - conductor_renting
          - zbus
          - modified_zbus
          - itl
          - loss_factors
        price_per_mwh:
          default: '0'
          type:
          - string
          - number
          pattern: ^([+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?)$
          description: May be negative.
        quantity:
          default: solved
          type: string
          enum:
          - solved
          - metered
          description: Bill the load flow's loss, or generation less load by the readings.
        unaccounted_generator_share:
          default: null
          type:
          - number
          - 'null'
          minimum: 0
          maximum: 1
          description: The generator side's part of the metered less the solved loss; by default `generator_share`,
            or 0.5.
      additionalProperties: false
    UsageRule:
      type: object
      properties:
        generator_share:
          default: null
          type:
          - number
          - 'null'
          minimum: 0
          maximum: 1
          description: 'The generator side''s part: 0.5 by default, or the method''s own.'
        exempt:
          type: array
          description: Participants whose part the others of their side carry.
          items:
            type:
            - string
            - integer
            maxLength: 128
        options:
          type: object
          description: The method's own settings.
          additionalProperties: {}
          anyOf:
          - title: tracing
            additionalProperties: false
            properties:
              load_mix_at:
                type: string
                enum:
                - receiving
                - sending
                description: The end of a branch whose load mix pays for it. 'sending' reproduces the
                  Kirchhoff-matrix studies, which charge a load for lines that carry nothing to it.
                default: receiving
              power:
                type: string
                enum:
                - active
                - complex
                description: '''complex'' traces reactive power too, and weighs a branch''s two sets of
                  shares by P² and Q².'
                default: active
          - title: pro_rata
            additionalProperties: false
            properties: {}
          - title: shapley
            additionalProperties: false
            properties:
              players:
                type: string
                enum:
                - trades
                - participants
                description: Each contract and each load's pool purchase plays; or each buying participant.
                default: trades
              supply:
                type: string
                enum:
                - proportional
                - slack
                description: Generation scales with a coalition's load; or it stays, and the slack follows
                  the load.
                default: proportional
              idle:
                type: string
                enum:
                - equal
                - pro_rata
                description: 'How players share what the grid loses or carries with nobody on: equally,
                  or by MW.'
                default: equal
              flow_model:
                type: string
                enum:
                - ac
                - dc
                description: DC flows always have a solution. Their results are scaled to the AC total.
                default: ac
              unsolved:
                type: string
                enum:
                - fail
                - estimate
                description: Where a coalition has no AC solution, there is no bill; or a linearised load
                  flow values it, and the statement says how much rests on that.
                default: fail
              solver:
                type: string
                enum:
                - auto
                - exact
                - sampled
                - rough
                description: '''exact'' takes up to 24 players. ''auto'' is exact up to 12, and beyond
                  that while 2^players × buses is at most 2^24. ''rough'' reaches a few percent sooner
                  in an AC loss game of 200 players or more, but 1% later.'
                default: auto
              target_error:
                type: number
                minimum: 1.0e-06
                maximum: 1
                description: Sampling stops when the summed standard errors over the summed absolute values
                  reach this.
                default: 0.01
              max_samples:
                type: integer
                minimum: 2
                maximum: 1000000
                description: Sampling stops here at the latest. Half the error takes four times the samples.
                default: 2000
          - title: nucleolus
            additionalProperties: false
            properties:
              players:
                type: string
                enum:
                - trades
                - participants
                description: Each contract and each load's pool purchase plays; or each buying participant.
                default: trades
              supply:
                type: string
                enum:
                - proportional
                - slack
                description: Generation scales with a coalition's load; or it stays, and the slack follows
                  the load.
                default: proportional
              idle:
                type: string
                enum:
                - equal
                - pro_rata
                description: 'How players share what the grid loses or carries with nobody on: equally,
                  or by MW.'
                default: equal
              flow_model:
                type: string
                enum:
                - ac
                - dc
                description: DC flows always have a solution. Their results are scaled to the AC total.
                default: ac
              unsolved:
                type: string
                enum:
                - fail
                - estimate
                description: Where a coalition has no AC solution, there is no bill; or a linearised load
                  flow values it, and the statement says how much rests on that.
                default: fail
          - title: zbus
            additionalProperties: false
            properties:
              counterflow:
                type: string
                enum:
                - absolute
                - dominant
                - net
                description: A part that runs against a branch's flow pays like any other, is free, or
                  is credited.
                default: absolute
          - title: ebe
            additionalProperties: false
            properties:
              counterflow:
                type: string
                enum:
                - absolute
                - dominant
                - net
                description: A part that runs against a branch's flow pays like any other, is free, or
                  is credited.
                default: absolute
          - title: marginal_participation
            additionalProperties: false
            properties:
              reference:
                type: string
                enum:
                - slack
                - distributed
                - tracing
                description: 'Who takes up that MW: the slack, the other side pro rata, or the units that
                  this one supplies or draws on by tracing.'
                default: slack
              counterflow:
                type: string
                enum:
                - absolute
                - dominant
                - net
                description: A part that runs against a branch's flow pays like any other, is free, or
                  is credited.
                default: absolute
          - title: contract_path
            additionalProperties: false
            properties: {}
          - title: electrical_distance
            additionalProperties: false
            properties: {}
          - title: optimal_tracing
            additionalProperties: false
            properties:
              objective:
                type: string
                enum:
                - min_max
                - postage_stamp
                description: Make the highest charge per MW as low as can be, and then the next; or bring
                  all charges per MW as near to equal as can be, in least squares.
                default: min_max
        method:
          default: tracing
          type: string
          description: GET /v1/methods describes each.
          enum:
          - tracing
          - pro_rata
          - shapley
          - nucleolus
          - zbus
          - ebe
          - marginal_participation
          - contract_path
          - electrical_distance
          - optimal_tracing
        price_per_mwh:
          default: '0'
          type:
          - string
          - number
          pattern: ^([+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?)$
        measured_at:
          default: sending
          type: string
          enum:
          - sending
          - from_bus
          description: Where a branch's flow is taken.
      additionalProperties: false
    TrmRule:
      type: object
      properties:
        generator_share:
          default: null
          type:
          - number
          - 'null'
          minimum: 0
          maximum: 1
          description: 'The generator side''s part: 0.5 by default, or the method''s own.'
        exempt:
          type: array
          description: Participants whose part the others of their side carry.
          items:
            type:
            - string
            - integer
            maxLength: 128
        options:
          type: object
          description: The method's own settings.
          additionalProperties: {}
          anyOf:
          - title: tracing
            additionalProperties: false
            properties:
              load_mix_at:
                type: string
                enum:
                - receiving
                - sending
                description: The end of a branch whose load mix pays for it. 'sending' reproduces the
                  Kirchhoff-matrix studies, which charge a load for lines that carry nothing to it.
                default: receiving
              power:
                type: string
                enum:
                - active
                - complex
                description: '''complex'' traces reactive power too, and weighs a branch''s two sets of
                  shares by P² and Q².'
                default: active
          - title: pro_rata
            additionalProperties: false
            properties: {}
          - title: contingency
            additionalProperties: false
            properties:
              load_mix_at:
                type: string
                enum:
                - receiving
                - sending
                description: The end of a branch whose load mix pays for it. 'sending' reproduces the
                  Kirchhoff-matrix studies, which charge a load for lines that carry nothing to it.
                default: receiving
              weigh_by:
                type: string
                enum:
                - worst
                - probability
                description: What a branch holds for outages goes to the worst one, or to all that need
                  any of it, by need × each branch's `outage_probability`.
                default: worst
          - title: uncertainty
            additionalProperties: false
            properties: {}
        method:
          default: tracing
          type: string
          description: GET /v1/methods describes each.
          enum:
          - tracing
          - pro_rata
          - contingency
          - uncertainty
        price_per_mwh:
          default: '0'
          type:
          - string
          - number
          pattern: ^([+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?|branch_rate)$
          description: Or 'branch_rate', for the rates of `cost`.
        default_rating_mw:
          default: null
          type:
          - number
          - 'null'
          minimum: 0.001
          description: For unrated branches.
        quantity:
          default: margin
          type: string
          enum:
          - margin
          - statistical
          description: Bill each rating less its flow, or as much of that as the flow's uncertainty calls
            for.
        confidence:
          default: null
          type:
          - number
          - 'null'
          minimum: 0.5
          maximum: 0.999999
          description: That a flow stays within its statistical margin; 0.95 by default.
        sigma_share:
          default: null
          type:
          - number
          - 'null'
          minimum: 0
          maximum: 1
          description: The standard deviation of a unit with no `sigma_mw`, as a part of its power.
      additionalProperties: false
    CostRule:
      type: object
      properties:
        generator_share:
          default: null
          type:
          - number
          - 'null'
          minimum: 0
          maximum: 1
          description: 'The generator side''s part: 0.5 by default, or the method''s own.'
        exempt:
          type: array
          description: Participants whose part the others of their side carry.
          items:
            type:
            - string
            - integer
            maxLength: 128
        options:
          type: object
          description: The method's own settings.
          additionalProperties: {}
          anyOf:
          - title: tracing
            additionalProperties: false
            properties:
              load_mix_at:
                type: string
                enum:
                - receiving
                - sending
                description: The end of a branch whose load mix pays for it. 'sending' reproduces the
                  Kirchhoff-matrix studies, which charge a load for lines that carry nothing to it.
                default: receiving
              power:
                type: string
                enum:
                - active
                - complex
                description: '''complex'' traces reactive power too, and weighs a branch''s two sets of
                  shares by P² and Q².'
                default: active
          - title: pro_rata
            additionalProperties: false
            properties: {}
          - title: shapley
            additionalProperties: false
            properties:
              players:
                type: string
                enum:
                - trades
                - participants
                description: Each contract and each load's pool purchase plays; or each buying participant.
                default: trades
              supply:
                type: string
                enum:
                - proportional
                - slack
                description: Generation scales with a coalition's load; or it stays, and the slack follows
                  the load.
                default: proportional
              idle:
                type: string
                enum:
                - equal
                - pro_rata
                description: 'How players share what the grid loses or carries with nobody on: equally,
                  or by MW.'
                default: equal
              flow_model:
                type: string
                enum:
                - ac
                - dc
                description: DC flows always have a solution. Their results are scaled to the AC total.
                default: ac
              unsolved:
                type: string
                enum:
                - fail
                - estimate
                description: Where a coalition has no AC solution, there is no bill; or a linearised load
                  flow values it, and the statement says how much rests on that.
                default: fail
              solver:
                type: string
                enum:
                - auto
                - exact
                - sampled
                - rough
                description: '''exact'' takes up to 24 players. ''auto'' is exact up to 12, and beyond
                  that while 2^players × buses is at most 2^24. ''rough'' reaches a few percent sooner
                  in an AC loss game of 200 players or more, but 1% later.'
                default: auto
              target_error:
                type: number
                minimum: 1.0e-06
                maximum: 1
                description: Sampling stops when the summed standard errors over the summed absolute values
                  reach this.
                default: 0.01
              max_samples:
                type: integer
                minimum: 2
                maximum: 1000000
                description: Sampling stops here at the latest. Half the error takes four times the samples.
                default: 2000
          - title: nucleolus
            additionalProperties: false
            properties:
              players:
                type: string
                enum:
                - trades
                - participants
                description: Each contract and each load's pool purchase plays; or each buying participant.
                default: trades
              supply:
                type: string
                enum:
                - proportional
                - slack
                description: Generation scales with a coalition's load; or it stays, and the slack follows
                  the load.
                default: proportional
              idle:
                type: string
                enum:
                - equal
                - pro_rata
                description: 'How players share what the grid loses or carries with nobody on: equally,
                  or by MW.'
                default: equal
              flow_model:
                type: string
                enum:
                - ac
                - dc
                description: DC flows always have a solution. Their results are scaled to the AC total.
                default: ac
              unsolved:
                type: string
                enum:
                - fail
                - estimate
                description: Where a coalition has no AC solution, there is no bill; or a linearised load
                  flow values it, and the statement says how much rests on that.
                default: fail
          - title: zbus
            additionalProperties: false
            properties:
              counterflow:
                type: string
                enum:
                - absolute
                - dominant
                - net
                description: A part that runs against a branch's flow pays like any other, is free, or
                  is credited.
                default: absolute
          - title: ebe
            additionalProperties: false
            properties:
              counterflow:
                type: string
                enum:
                - absolute
                - dominant
                - net
                description: A part that runs against a branch's flow pays like any other, is free, or
                  is credited.
                default: absolute
          - title: marginal_participation
            additionalProperties: false
            properties:
              reference:
                type: string
                enum:
                - slack
                - distributed
                - tracing
                description: 'Who takes up that MW: the slack, the other side pro rata, or the units that
                  this one supplies or draws on by tracing.'
                default: slack
              counterflow:
                type: string
                enum:
                - absolute
                - dominant
                - net
                description: A part that runs against a branch's flow pays like any other, is free, or
                  is credited.
                default: absolute
          - title: contract_path
            additionalProperties: false
            properties: {}
          - title: electrical_distance
            additionalProperties: false
            properties: {}
          - title: optimal_tracing
            additionalProperties: false
            properties:
              objective:
                type: string
                enum:
                - min_max
                - postage_stamp
                description: Make the highest charge per MW as low as can be, and then the next; or bring
                  all charges per MW as near to equal as can be, in least squares.
                default: min_max
        method:
          default: tracing
          type: string
          description: GET /v1/methods describes each.
          enum:
          - tracing
          - pro_rata
          - shapley
          - nucleolus
          - zbus
          - ebe
          - marginal_participation
          - contract_path
          - electrical_distance
          - optimal_tracing
        measured_at:
          default: sending
          type: string
          enum:
          - sending
          - from_bus
          description: Where a branch's flow is taken.
        basis:
          default: branch_rate
          type: string
          enum:
          - branch_rate
          - impedance
          - length
          - annual_cost
          description: What a branch's rate is.
        price:
          default: '1'
          type:
          - string
          - number
          pattern: ^([+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?)$
          description: Multiplies the basis.
        revenue_requirement:
          default: null
          type:
          - string
          - number
          - 'null'
          pattern: ^([+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?)$
          description: The cost total for the period.
        residual:
          default: null
          type:
          - string
          - 'null'
          enum:
          - scale
          - postage_stamp
          - null
          description: How a revenue requirement is met; 'scale' by default.
        recovery:
          default: used
          type: string
          enum:
          - used
          - full
          description: 'What a branch''s users pay of its annual cost: for the capacity that they use,
            or all.'
        full_from_loading:
          default: null
          type:
          - number
          - 'null'
          minimum: 0
          maximum: 1
          description: A branch whose flow is under this part of its rating is paid for as under 'used'.
        planned:
          type: array
          description: Branches that are paid for as under 'used' all the same.
          items:
            type:
            - string
            - integer
            maxLength: 128
        unused:
          default: null
          type:
          - string
          - 'null'
          enum:
          - users
          - zone
          - all
          - null
          description: Whose buses share the rest of a branch's annual cost equally; by default nobody's.
        unused_generator_share:
          default: null
          type:
          - number
          - 'null'
          minimum: 0
          maximum: 1
          description: The generator side's part of that; by default `generator_share`, or 0.5.
      additionalProperties: false
    Tariff:
      type: object
      properties:
        currency:
          type: string
          pattern: ^[A-Z]{3}$
          description: ISO 4217.
        loss:
          $ref: '#/components/schemas/LossRule'
        usage:
          $ref: '#/components/schemas/UsageRule'
        trm:
          $ref: '#/components/schemas/TrmRule'
        cost:
          $ref: '#/components/schemas/CostRule'
      required:
      - currency
      additionalProperties: false
    Reading:
      type: object
      properties:
        unit:
          type:
          - string
          - integer
          maxLength: 128
        p_mw:
          default: null
          type:
          - number
          - 'null'
          description: Average power. Give this or `mwh`.
        mwh:
          default: null
          type:
          - number
          - 'null'
          description: Energy in the period.
        q_mvar:
          default: null
          type:
          - number
          - 'null'
          description: By default the unit keeps its power factor.
        v_pu:
          default: null
          type:
          - number
          - 'null'
          minimum: 0.1
          maximum: 2
          description: The voltage that this generator held.
        estimated:
          default: null
          type:
          - boolean
          - 'null'
          description: No meter gave it. The statement lists such units.
      required:
      - unit
      additionalProperties: false
    BranchChange:
      type: object
      properties:
        in_service:
          type: boolean
        rating_mw:
          type: number
          minimum: 0
          description: 0 means unrated.
        cost_per_mwh:
          type:
          - string
          - number
          pattern: ^([+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?)$
        annual_cost:
          type:
          - string
          - number
          pattern: ^([+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?)$
        length_km:
          type: number
          minimum: 0
        owner:
          type:
          - string
          - integer
          maxLength: 128
        owners:
          type: object
          additionalProperties:
            type: number
            minimum: 0
            maximum: 1
          description: 'In place of `owner`: several, each with its share. The shares add up to 1.'
        r_pu:
          type: number
        x_pu:
          type: number
        b_pu:
          type: number
        tap:
          type: number
          minimum: 0
          maximum: 100
        shift_deg:
          type: number
        outage_probability:
          type: number
          minimum: 0
          maximum: 1
      additionalProperties: false
    UnitChange:
      type: object
      properties:
        in_service:
          type: boolean
        slack:
          type: boolean
        v_pu:
          type: number
          minimum: 0.1
          maximum: 2
        sigma_mw:
          type: number
          minimum: 0
      additionalProperties: false
    Contract:
      type: object
      properties:
        id:
          type:
          - string
          - integer
          maxLength: 128
        seller:
          type:
          - string
          - integer
          maxLength: 128
          description: A unit that supplies in this period.
        buyer:
          type:
          - string
          - integer
          maxLength: 128
          description: A unit that draws in this period.
        p_mw:
          type: number
          minimum: 0
        path:
          default: null
          type:
          - array
          - 'null'
          items:
            type:
            - string
            - integer
            maxLength: 128
          description: 'For `contract_path`: branches, in order from seller to buyer.'
      required:
      - buyer
      - id
      - p_mw
      - seller
      additionalProperties: false
    LoadFlow:
      type: object
      properties:
        slack:
          default: single
          type: string
          enum:
          - single
          - distributed
          description: For a metered loss, the default is 'distributed'.
        enforce_q_limits:
          default: false
          type: boolean
        max_imbalance_mw:
          default: null
          type:
          - number
          - 'null'
          minimum: 0
          description: Fail if an island solves further than this from its readings.
      additionalProperties: false
    Flow:
      type: object
      properties:
        branch:
          type:
          - string
          - integer
          maxLength: 128
        p_from_mw:
          type: number
          description: Into the branch at its from bus.
        p_to_mw:
          type: number
          description: 'Into the branch at its to bus: negative where power arrives.'
      required:
      - branch
      - p_from_mw
      - p_to_mw
      additionalProperties: false
    Submission:
      type: object
      properties:
        period:
          $ref: '#/components/schemas/Period'
        network:
          description: A stored network's id, or the network itself.
          oneOf:
          - type: string
          - $ref: '#/components/schemas/Network'
        tariff:
          $ref: '#/components/schemas/Tariff'
        market:
          default: default
          type:
          - string
          - integer
          maxLength: 128
        readings:
          type: array
          description: If absent, the network's values are settled.
          items:
            $ref: '#/components/schemas/Reading'
        missing_readings:
          default: error
          type: string
          enum:
          - error
          - zero
          - network
          description: What becomes of a unit in service that `readings` leaves out.
        commitment:
          default: network
          type: string
          enum:
          - network
          - readings
          description: 'What says whether a generator runs: the network, or a reading other than zero.'
        owners:
          type: object
          description: Each unit's participant, over the network's.
          additionalProperties:
            type:
            - string
            - integer
            maxLength: 128
        branches:
          type: object
          description: Outages, ratings and costs of this period.
          additionalProperties:
            $ref: '#/components/schemas/BranchChange'
        units:
          type: object
          description: Outages and the slack of this period.
          additionalProperties:
            $ref: '#/components/schemas/UnitChange'
        contracts:
          type: array
          description: The rest trades in the pool.
          items:
            $ref: '#/components/schemas/Contract'
        load_flow:
          $ref: '#/components/schemas/LoadFlow'
        flows:
          type: array
          description: Every branch's measured flows, in place of a load flow.
          items:
            $ref: '#/components/schemas/Flow'
        flow_tolerance_mw:
          type: number
          minimum: 0
          description: How closely each bus must balance on `flows`; 0.1 by default.
        draft:
          default: false
          type: boolean
          description: 'A what-if: kept, never billed, never in conflict.'
        revises:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
          description: The settlement that this one replaces.
        run:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
          description: A label, such as 'initial' or 'R1'.
      required:
      - network
      - period
      - tariff
      additionalProperties: false
    Failure:
      type: object
      properties:
        code:
          type: string
        detail:
          type: string
      required:
      - code
      - detail
      additionalProperties: true
    System:
      type: object
      properties:
        generation_mw:
          type: number
        load_mw:
          type: number
        loss_mw:
          type: number
          description: As solved.
        metered_loss_mw:
          type: number
          description: Generation less load, by the readings. Old results lack it.
        unaccounted_mw:
          type: number
          description: The metered loss less the solved one. Old results lack it.
        loss_mvar:
          type:
          - number
          - 'null'
        slack_imbalance_mw:
          type: number
          description: Solved less read.
        islands:
          type: integer
      required:
      - generation_mw
      - islands
      - load_mw
      - loss_mvar
      - loss_mw
      - slack_imbalance_mw
      additionalProperties: true
    LossCharge:
      type: object
      properties:
        charge:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          description: Positive when the participant pays.
        mw:
          type: number
        mwh:
          type: number
        mvar:
          type:
          - number
          - 'null'
          description: Null where the method has none.
        unaccounted_mw:
          type: number
          description: 'Only for a metered loss: the part of `mw` that is not solved.'
      required:
      - charge
      - mvar
      - mw
      - mwh
      additionalProperties: true
    EnergyCharge:
      type: object
      properties:
        charge:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          description: Positive when the participant pays.
        mw:
          type: number
        mwh:
          type: number
      required:
      - charge
      - mw
      - mwh
      additionalProperties: true
    CostCharge:
      type: object
      properties:
        charge:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          description: Positive when the participant pays.
      required:
      - charge
      additionalProperties: true
    MoneyByCharge:
      type: object
      properties:
        loss:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        usage:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        total:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
      required:
      - total
      additionalProperties: true
    Charges:
      type: object
      properties:
        loss:
          $ref: '#/components/schemas/LossCharge'
        usage:
          $ref: '#/components/schemas/EnergyCharge'
        trm:
          $ref: '#/components/schemas/EnergyCharge'
        cost:
          $ref: '#/components/schemas/CostCharge'
        total:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        std_error:
          description: A participant's standard error, of each sampled charge and of its total.
          $ref: '#/components/schemas/MoneyByCharge'
        estimated:
          description: The part of a participant's charges that rests on estimated coalitions.
          $ref: '#/components/schemas/MoneyByCharge'
      required:
      - cost
      - loss
      - total
      - trm
      - usage
      additionalProperties: true
    Unassigned:
      type: object
      properties:
        mw:
          type:
          - number
          - 'null'
        charge:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
      required:
      - charge
      - mw
      additionalProperties: true
    UnassignedByCharge:
      type: object
      properties:
        loss:
          $ref: '#/components/schemas/Unassigned'
        usage:
          $ref: '#/components/schemas/Unassigned'
        trm:
          $ref: '#/components/schemas/Unassigned'
        cost:
          $ref: '#/components/schemas/Unassigned'
      required:
      - cost
      - loss
      - trm
      - usage
      additionalProperties: true
    CoalitionCount:
      type: object
      properties:
        valued:
          type: integer
          description: A coalition that is sampled twice counts twice.
        estimated:
          type: integer
          description: Those of them for which no AC solution was found.
      required:
      - estimated
      - valued
      additionalProperties: true
    Participant:
      type: object
      properties:
        loss:
          $ref: '#/components/schemas/LossCharge'
        usage:
          $ref: '#/components/schemas/EnergyCharge'
        trm:
          $ref: '#/components/schemas/EnergyCharge'
        cost:
          $ref: '#/components/schemas/CostCharge'
        total:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        std_error:
          description: A participant's standard error, of each sampled charge and of its total.
          $ref: '#/components/schemas/MoneyByCharge'
        estimated:
          description: The part of a participant's charges that rests on estimated coalitions.
          $ref: '#/components/schemas/MoneyByCharge'
        id:
          type: string
      required:
      - cost
      - id
      - loss
      - total
      - trm
      - usage
      additionalProperties: true
    Plugin:
      type: object
      properties:
        package:
          type: string
          description: Its name for pip.
        version:
          type: string
      required:
      - package
      - version
      additionalProperties: true
    MethodVersion:
      type: object
      properties:
        version:
          type: integer
          description: Of its arithmetic. It rises whenever the same input gives other figures.
        plugin:
          description: Null for a built-in method.
          anyOf:
          - $ref: '#/components/schemas/Plugin'
          - type: 'null'
      required:
      - plugin
      - version
      additionalProperties: true
    Audit:
      type: object
      properties:
        engine_version:
          type: string
        input_sha256:
          type: string
        methods:
          type: object
          description: By name. Old results lack it, and are of version 1.
          additionalProperties:
            $ref: '#/components/schemas/MethodVersion'
        network:
          type: string
        seed:
          type:
          - integer
          - 'null'
          description: Of the sampled games; null if nothing was sampled.
        tariff:
          description: With its defaults filled in. No `quantity` means `solved` or `margin`.
          $ref: '#/components/schemas/Tariff'
      required:
      - engine_version
      - input_sha256
      - network
      - seed
      - tariff
      additionalProperties: true
    Statement:
      type: object
      properties:
        currency:
          type: string
        system:
          description: Null for a participant's key, like `unassigned`.
          anyOf:
          - $ref: '#/components/schemas/System'
          - type: 'null'
        totals:
          $ref: '#/components/schemas/Charges'
        unassigned:
          description: The part of each total that had no user under its method, and went pro rata.
          anyOf:
          - $ref: '#/components/schemas/UnassignedByCharge'
          - type: 'null'
        surplus:
          description: What loss factors with no offsets collect beyond the loss.
          $ref: '#/components/schemas/EnergyCharge'
        coalitions:
          type: object
          description: By charge, for those with `unsolved` set to `estimate`.
          additionalProperties:
            $ref: '#/components/schemas/CoalitionCount'
        participants:
          type: array
          items:
            $ref: '#/components/schemas/Participant'
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Warning'
        audit:
          $ref: '#/components/schemas/Audit'
      required:
      - audit
      - currency
      - participants
      - system
      - totals
      - unassigned
      - warnings
      additionalProperties: true
    Settlement:
      type: object
      properties:
        id:
          type: string
        status:
          type: string
          enum:
          - queued
          - running
          - succeeded
          - failed
          - cancelled
          - void
        progress:
          $ref: '#/components/schemas/Progress'
        error:
          anyOf:
          - $ref: '#/components/schemas/Failure'
          - type: 'null'
        submitted_at:
          type: string
          format: date-time
        submitted_by:
          type:
          - string
          - 'null'
          description: A key's id.
        finished_at:
          type:
          - string
          - 'null'
          format: date-time
        cancelled_by:
          type:
          - string
          - 'null'
        market:
          type: string
        period:
          $ref: '#/components/schemas/Period'
        network:
          type: string
        draft:
          type: boolean
        revision:
          type: integer
        run:
          type:
          - string
          - 'null'
        revises:
          type:
          - string
          - 'null'
        superseded_by:
          type:
          - string
          - 'null'
          description: The succeeded revision that replaced this one.
        voided_at:
          type:
          - string
          - 'null'
          format: date-time
        voided_by:
          type:
          - string
          - 'null'
        void_reason:
          type:
          - string
          - 'null'
        statement:
          anyOf:
          - $ref: '#/components/schemas/Statement'
          - type: 'null'
      required:
      - cancelled_by
      - draft
      - error
      - finished_at
      - id
      - market
      - network
      - period
      - progress
      - revises
      - revision
      - run
      - statement
      - status
      - submitted_at
      - submitted_by
      - superseded_by
      - void_reason
      - voided_at
      - voided_by
      additionalProperties: true
    SettlementSummary:
      type: object
      properties:
        id:
          type: string
        status:
          type: string
          enum:
          - queued
          - running
          - succeeded
          - failed
          - cancelled
          - void
        progress:
          $ref: '#/components/schemas/Progress'
        error:
          anyOf:
          - $ref: '#/components/schemas/Failure'
          - type: 'null'
        submitted_at:
          type: string
          format: date-time
        submitted_by:
          type:
          - string
          - 'null'
          description: A key's id.
        finished_at:
          type:
          - string
          - 'null'
          format: date-time
        cancelled_by:
          type:
          - string
          - 'null'
        market:
          type: string
        period:
          $ref: '#/components/schemas/Period'
        network:
          type: string
        draft:
          type: boolean
        revision:
          type: integer
        run:
          type:
          - string
          - 'null'
        revises:
          type:
          - string
          - 'null'
        superseded_by:
          type:
          - string
          - 'null'
          description: The succeeded revision that replaced this one.
        voided_at:
          type:
          - string
          - 'null'
          format: date-time
        voided_by:
          type:
          - string
          - 'null'
        void_reason:
          type:
          - string
          - 'null'
      required:
      - cancelled_by
      - draft
      - error
      - finished_at
      - id
      - market
      - network
      - period
      - progress
      - revises
      - revision
      - run
      - status
      - submitted_at
      - submitted_by
      - superseded_by
      - void_reason
      - voided_at
      - voided_by
      additionalProperties: true
    SettlementSummaryPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/SettlementSummary'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    Neighbours:
      type: object
      properties:
        previous:
          type:
          - string
          - 'null'
        next:
          type:
          - string
          - 'null'
        last:
          type:
          - string
          - 'null'
      required:
      - last
      - next
      - previous
      additionalProperties: true
    Void:
      type: object
      properties:
        reason:
          type:
          - string
          - integer
          maxLength: 1000
          description: Why the period should never have been settled.
      required:
      - reason
      additionalProperties: false
    BatchRequest:
      type: object
      properties:
        network:
          description: A stored network's id, or the network itself.
          oneOf:
          - type: string
          - $ref: '#/components/schemas/Network'
        tariff:
          $ref: '#/components/schemas/Tariff'
        market:
          default: default
          type:
          - string
          - integer
          maxLength: 128
        readings:
          type: array
          description: If absent, the network's values are settled.
          items:
            $ref: '#/components/schemas/Reading'
        missing_readings:
          default: error
          type: string
          enum:
          - error
          - zero
          - network
          description: What becomes of a unit in service that `readings` leaves out.
        commitment:
          default: network
          type: string
          enum:
          - network
          - readings
          description: 'What says whether a generator runs: the network, or a reading other than zero.'
        owners:
          type: object
          description: Each unit's participant, over the network's.
          additionalProperties:
            type:
            - string
            - integer
            maxLength: 128
        branches:
          type: object
          description: Outages, ratings and costs of this period.
          additionalProperties:
            $ref: '#/components/schemas/BranchChange'
        units:
          type: object
          description: Outages and the slack of this period.
          additionalProperties:
            $ref: '#/components/schemas/UnitChange'
        contracts:
          type: array
          description: The rest trades in the pool.
          items:
            $ref: '#/components/schemas/Contract'
        load_flow:
          $ref: '#/components/schemas/LoadFlow'
        flows:
          type: array
          description: Every branch's measured flows, in place of a load flow.
          items:
            $ref: '#/components/schemas/Flow'
        flow_tolerance_mw:
          type: number
          minimum: 0
          description: How closely each bus must balance on `flows`; 0.1 by default.
        draft:
          default: false
          type: boolean
          description: 'A what-if: kept, never billed, never in conflict.'
        revises:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
          description: An earlier batch. Its void periods are settled again, where this has the same content.
        run:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
          description: A label, such as 'initial' or 'R1'.
        revise:
          default: false
          type: boolean
          description: A period that is taken with other content is revised, not refused.
        periods:
          type: array
          description: Each has its `period`, and any other field of a submission but `network` and `market`.
            Objects are merged into the batch's; lists replace them.
          items:
            type: object
            additionalProperties: {}
      required:
      - network
      - periods
      - tariff
      additionalProperties: false
    BatchWarning:
      type: object
      properties:
        code:
          type: string
        periods:
          type: integer
          description: How many have it. The query `warning` lists them.
        position:
          type: integer
          description: Of the first.
        settlement:
          type: string
          description: Of the first.
        detail:
          type: string
          description: Of the first.
      required:
      - code
      - detail
      - periods
      - position
      - settlement
      additionalProperties: true
    Refusal:
      type: object
      properties:
        code:
          type: string
        detail:
          type: string
        errors:
          type: array
          items:
            $ref: '#/components/schemas/Fault'
        settlement:
          type: string
      required:
      - code
      - detail
      additionalProperties: true
    BatchPeriod:
      type: object
      properties:
        position:
          type: integer
          description: In `periods`, from 0.
        status:
          type: string
          description: Its settlement's, or `refused` if it has none.
        settlement:
          type:
          - string
          - 'null'
        is_new:
          type: boolean
          description: False if this content was on record already.
        revises:
          type:
          - string
          - 'null'
          description: The settlement that its settlement replaces.
        period:
          anyOf:
          - $ref: '#/components/schemas/Period'
          - type: 'null'
        start:
          type:
          - string
          - 'null'
          format: date-time
          description: Of a register's period, also if it has no settlement.
        error:
          anyOf:
          - $ref: '#/components/schemas/Refusal'
          - type: 'null'
      required:
      - error
      - is_new
      - period
      - position
      - revises
      - settlement
      - start
      - status
      additionalProperties: true
    Batch:
      type: object
      properties:
        id:
          type: string
        status:
          type: string
          enum:
          - queued
          - running
          - succeeded
          - failed
          - cancelled
          - void
        progress:
          $ref: '#/components/schemas/Progress'
        error:
          anyOf:
          - $ref: '#/components/schemas/Failure'
          - type: 'null'
        submitted_at:
          type: string
          format: date-time
        submitted_by:
          type:
          - string
          - 'null'
          description: A key's id.
        finished_at:
          type:
          - string
          - 'null'
          format: date-time
        cancelled_by:
          type:
          - string
          - 'null'
        market:
          type: string
        counts:
          type: object
          description: Of its periods, by status.
          additionalProperties:
            type: integer
        warnings:
          type: array
          description: Of all its periods, by code, the rarest first.
          items:
            $ref: '#/components/schemas/BatchWarning'
        items:
          type: array
          items:
            $ref: '#/components/schemas/BatchPeriod'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - cancelled_by
      - counts
      - error
      - finished_at
      - id
      - items
      - market
      - next
      - progress
      - status
      - submitted_at
      - submitted_by
      - warnings
      additionalProperties: true
    ChangeReason:
      type: object
      properties:
        code:
          type: string
        detail:
          type: string
        elements:
          type: array
          description: Up to 200 ids.
          items:
            type: string
        periods:
          type: integer
      required:
      - code
      - detail
      - elements
      - periods
      additionalProperties: true
    AmountChange:
      type: object
      properties:
        before:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        after:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        change:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
      required:
      - after
      - before
      - change
      additionalProperties: true
    ParticipantChange:
      type: object
      properties:
        before:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        after:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        change:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        participant:
          type: string
        currency:
          type: string
        loss:
          $ref: '#/components/schemas/AmountChange'
        usage:
          $ref: '#/components/schemas/AmountChange'
        trm:
          $ref: '#/components/schemas/AmountChange'
        cost:
          $ref: '#/components/schemas/AmountChange'
        reasons:
          type: array
          description: Of the periods that change its bill, up to 20.
          items:
            type: string
      required:
      - after
      - before
      - change
      - cost
      - currency
      - loss
      - participant
      - reasons
      - trm
      - usage
      additionalProperties: true
    BatchChanges:
      type: object
      properties:
        periods:
          type: integer
          description: How many are counted.
        left_out:
          type: integer
          description: Those that have no statement, or were on record already.
        overtaken:
          type: integer
          description: 'Of a register''s batch: those whose input has changed since it was made.'
        reasons:
          type: array
          description: The commonest first.
          items:
            $ref: '#/components/schemas/ChangeReason'
        items:
          type: array
          items:
            $ref: '#/components/schemas/ParticipantChange'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - left_out
      - next
      - overtaken
      - periods
      - reasons
      additionalProperties: true
    ParticipantPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/Participant'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    SettledUnit:
      type: object
      properties:
        loss:
          $ref: '#/components/schemas/LossCharge'
        usage:
          $ref: '#/components/schemas/EnergyCharge'
        trm:
          $ref: '#/components/schemas/EnergyCharge'
        cost:
          $ref: '#/components/schemas/CostCharge'
        total:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        std_error:
          description: A participant's standard error, of each sampled charge and of its total.
          $ref: '#/components/schemas/MoneyByCharge'
        estimated:
          description: The part of a participant's charges that rests on estimated coalitions.
          $ref: '#/components/schemas/MoneyByCharge'
        id:
          type: string
        participant:
          type: string
        kind:
          type: string
          enum:
          - generator
          - load
        side:
          type: string
          enum:
          - generator
          - load
          description: Follows its power in the period.
        bus:
          type: string
        read_mw:
          type: number
        p_mw:
          type: number
          description: As solved, with the sign of its kind.
        q_mvar:
          type:
          - number
          - 'null'
        loss_factor:
          type:
          - number
          - 'null'
          description: Only under `loss_factors`, like the next two.
        loss_offset_mw:
          type: number
          description: Its loss beyond that factor × its injection.
        loss_multiplier:
          type:
          - number
          - 'null'
          description: 1 − its loss ÷ its injection.
      required:
      - bus
      - cost
      - id
      - kind
      - loss
      - p_mw
      - participant
      - q_mvar
      - read_mw
      - side
      - total
      - trm
      - usage
      additionalProperties: true
    SettledUnitPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/SettledUnit'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    SolvedBus:
      type: object
      properties:
        id:
          type: string
        name:
          type:
          - string
          - 'null'
        zone:
          type:
          - string
          - 'null'
        island:
          type:
          - integer
          - 'null'
          description: Null for a bus that no unit is joined to.
        v_pu:
          type:
          - number
          - 'null'
        angle_deg:
          type:
          - number
          - 'null'
        generation_mw:
          type: number
        load_mw:
          type: number
        shunt_mw:
          type: number
      required:
      - angle_deg
      - generation_mw
      - id
      - island
      - load_mw
      - name
      - shunt_mw
      - v_pu
      - zone
      additionalProperties: true
    SolvedBusPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/SolvedBus'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    SolvedBranch:
      type: object
      properties:
        id:
          type: string
        from_bus:
          type: string
        to_bus:
          type: string
        in_service:
          type: boolean
        owner:
          type:
          - string
          - 'null'
        owners:
          type:
          - object
          - 'null'
          description: 'Only on a grid with joint owners: their shares.'
          additionalProperties:
            type: number
        p_from_mw:
          type: number
          description: Into the branch.
        q_from_mvar:
          type:
          - number
          - 'null'
        p_to_mw:
          type: number
          description: Into the branch.
        q_to_mvar:
          type:
          - number
          - 'null'
        flow_mw:
          type: number
          description: At the sending end.
        rating_mw:
          type:
          - number
          - 'null'
        loss_mw:
          type: number
        loss_mvar:
          type:
          - number
          - 'null'
        usage_mw:
          type: number
          description: The flow as the usage charge measures it.
        trm_mw:
          type: number
          description: The margin.
        cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
      required:
      - cost
      - flow_mw
      - from_bus
      - id
      - in_service
      - loss_mvar
      - loss_mw
      - owner
      - p_from_mw
      - p_to_mw
      - q_from_mvar
      - q_to_mvar
      - rating_mw
      - to_bus
      - trm_mw
      - usage_mw
      additionalProperties: true
    SolvedBranchPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/SolvedBranch'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    SettledContract:
      type: object
      properties:
        loss:
          $ref: '#/components/schemas/LossCharge'
        usage:
          $ref: '#/components/schemas/EnergyCharge'
        trm:
          $ref: '#/components/schemas/EnergyCharge'
        cost:
          $ref: '#/components/schemas/CostCharge'
        total:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        std_error:
          description: A participant's standard error, of each sampled charge and of its total.
          $ref: '#/components/schemas/MoneyByCharge'
        estimated:
          description: The part of a participant's charges that rests on estimated coalitions.
          $ref: '#/components/schemas/MoneyByCharge'
        id:
          type: string
        seller:
          type: string
        buyer:
          type: string
        p_mw:
          type: number
      required:
      - buyer
      - cost
      - id
      - loss
      - p_mw
      - seller
      - total
      - trm
      - usage
      additionalProperties: true
    SettledContractPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/SettledContract'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    LossFactor:
      type: object
      properties:
        id:
          type:
          - string
          - 'null'
          description: Of the bus or the zone; null for the buses that have no zone.
        zone:
          type:
          - string
          - 'null'
          description: By bus only.
        loss_factor:
          type:
          - number
          - 'null'
          description: MW per MW injected. A zone's is the mean by MW of its units'.
        of_generation:
          type:
          - number
          - 'null'
          description: 'By zone only: the mean over its generator side.'
        of_load:
          type:
          - number
          - 'null'
          description: 'By zone only: the mean over its load side.'
        generation_mw:
          type: number
        load_mw:
          type: number
      required:
      - generation_mw
      - id
      - load_mw
      - loss_factor
      additionalProperties: true
    LossFactorPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/LossFactor'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    Share:
      type: object
      properties:
        loss_mw:
          type:
          - number
          - 'null'
        usage_mw:
          type:
          - number
          - 'null'
        trm_mw:
          type:
          - number
          - 'null'
        participant:
          type: string
        cost:
          type:
          - string
          - 'null'
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          description: Before exemptions.
      required:
      - cost
      - loss_mw
      - participant
      - trm_mw
      - usage_mw
      additionalProperties: true
    BranchShares:
      type: object
      properties:
        id:
          type: string
        from_bus:
          type: string
        to_bus:
          type: string
        in_service:
          type: boolean
        owner:
          type:
          - string
          - 'null'
        owners:
          type:
          - object
          - 'null'
          description: 'Only on a grid with joint owners: their shares.'
          additionalProperties:
            type: number
        p_from_mw:
          type: number
          description: Into the branch.
        q_from_mvar:
          type:
          - number
          - 'null'
        p_to_mw:
          type: number
          description: Into the branch.
        q_to_mvar:
          type:
          - number
          - 'null'
        flow_mw:
          type: number
          description: At the sending end.
        rating_mw:
          type:
          - number
          - 'null'
        loss_mw:
          type: number
        loss_mvar:
          type:
          - number
          - 'null'
        usage_mw:
          type: number
          description: The flow as the usage charge measures it.
        trm_mw:
          type: number
          description: The margin.
        cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        shares:
          type:
          - array
          - 'null'
          description: A figure is null where its method has no split by branch, and the list where none
            has.
          items:
            $ref: '#/components/schemas/Share'
      required:
      - cost
      - flow_mw
      - from_bus
      - id
      - in_service
      - loss_mvar
      - loss_mw
      - owner
      - p_from_mw
      - p_to_mw
      - q_from_mvar
      - q_to_mvar
      - rating_mw
      - shares
      - to_bus
      - trm_mw
      - usage_mw
      additionalProperties: true
    BranchCharges:
      type: object
      properties:
        loss_mw:
          type:
          - number
          - 'null'
        usage_mw:
          type:
          - number
          - 'null'
        trm_mw:
          type:
          - number
          - 'null'
        id:
          type: string
        from_bus:
          type: string
        to_bus:
          type: string
        loss:
          type:
          - string
          - 'null'
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        usage:
          type:
          - string
          - 'null'
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        trm:
          type:
          - string
          - 'null'
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        cost:
          type:
          - string
          - 'null'
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        total:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
      required:
      - cost
      - from_bus
      - id
      - loss
      - loss_mw
      - to_bus
      - total
      - trm
      - trm_mw
      - usage
      - usage_mw
      additionalProperties: true
    Adjustment:
      type: object
      properties:
        reason:
          type: string
          enum:
          - shunts
          - not_split_by_branch
          - revenue_residual
          - exemption
          - unaccounted
          - loss_factor
          - loss_offset
        loss:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        usage:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        trm:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        total:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
      required:
      - cost
      - loss
      - reason
      - total
      - trm
      - usage
      additionalProperties: true
    ParticipantBill:
      type: object
      properties:
        loss:
          $ref: '#/components/schemas/LossCharge'
        usage:
          $ref: '#/components/schemas/EnergyCharge'
        trm:
          $ref: '#/components/schemas/EnergyCharge'
        cost:
          $ref: '#/components/schemas/CostCharge'
        total:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        std_error:
          description: A participant's standard error, of each sampled charge and of its total.
          $ref: '#/components/schemas/MoneyByCharge'
        estimated:
          description: The part of a participant's charges that rests on estimated coalitions.
          $ref: '#/components/schemas/MoneyByCharge'
        id:
          type: string
        units:
          type: array
          items:
            type: string
        branches:
          type: array
          description: Largest first. With `adjustments`, they add up to the bill.
          items:
            $ref: '#/components/schemas/BranchCharges'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
        adjustments:
          type: array
          items:
            $ref: '#/components/schemas/Adjustment'
      required:
      - adjustments
      - branches
      - cost
      - id
      - loss
      - next
      - total
      - trm
      - units
      - usage
      additionalProperties: true
    TracedFlow:
      type: object
      properties:
        branch:
          type: string
        participant:
          type: string
        sending_bus:
          type: string
        receiving_bus:
          type: string
        supplied_mw:
          type: number
          description: 'Of the flow at the sending end: what its generator side supplies.'
        drawn_mw:
          type: number
          description: 'Of that same flow: what goes to its load side.'
      required:
      - branch
      - drawn_mw
      - participant
      - receiving_bus
      - sending_bus
      - supplied_mw
      additionalProperties: true
    TracedFlowPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/TracedFlow'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    Supply:
      type: object
      properties:
        generator:
          type: string
        load:
          type: string
        p_mw:
          type: number
          description: As it arrives at the load.
      required:
      - generator
      - load
      - p_mw
      additionalProperties: true
    SupplyPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/Supply'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    IslandGame:
      type: object
      properties:
        island:
          type: integer
        solver:
          type: string
        samples:
          type: integer
      required:
      - island
      - samples
      - solver
      additionalProperties: true
    Player:
      type: object
      properties:
        id:
          type: string
        island:
          type: integer
        mw:
          type: number
          description: Its load.
        value:
          type: number
        std_error:
          type: number
        stand_alone:
          type:
          - number
          - 'null'
          description: What it is worth alone, if that was checked.
        mvar:
          type:
          - number
          - 'null'
          description: Its reactive loss.
      required:
      - id
      - island
      - mvar
      - mw
      - stand_alone
      - std_error
      - value
      additionalProperties: true
    Efficiency:
      type: object
      properties:
        holds:
          type: boolean
        value:
          type: number
        allocated:
          type: number
      required:
      - allocated
      - holds
      - value
      additionalProperties: true
    IndividualRationality:
      type: object
      properties:
        holds:
          type:
          - boolean
          - 'null'
          description: Null where no breach was found, but not every coalition was checked.
        complete:
          type: boolean
          description: Whether every coalition was checked.
        checked:
          type: integer
        better_off_alone:
          type: array
          items:
            type: string
      required:
      - better_off_alone
      - checked
      - complete
      - holds
      additionalProperties: true
    Leavers:
      type: object
      properties:
        players:
          type: array
          items:
            type: string
        value:
          type: number
          description: What it is worth alone.
        allocated:
          type: number
        excess:
          type: number
      required:
      - allocated
      - excess
      - players
      - value
      additionalProperties: true
    Core:
      type: object
      properties:
        holds:
          type:
          - boolean
          - 'null'
          description: Null where no breach was found, but not every coalition was checked.
        complete:
          type: boolean
          description: Whether every coalition was checked.
        checked:
          type: integer
        most_reason_to_leave:
          description: The coalition whose `allocated` is furthest above its `value`.
          anyOf:
          - $ref: '#/components/schemas/Leavers'
          - type: 'null'
      required:
      - checked
      - complete
      - holds
      - most_reason_to_leave
      additionalProperties: true
    Fairness:
      type: object
      properties:
        efficiency:
          $ref: '#/components/schemas/Efficiency'
        individual_rationality:
          $ref: '#/components/schemas/IndividualRationality'
        core:
          $ref: '#/components/schemas/Core'
      required:
      - core
      - efficiency
      - individual_rationality
      additionalProperties: true
    Coalition:
      type: object
      properties:
        players:
          type: array
          items:
            type: string
        value:
          type: number
          description: What it is worth alone.
      required:
      - players
      - value
      additionalProperties: true
    Game:
      type: object
      properties:
        charge:
          type: string
        method:
          type: string
        unit:
          type: string
          description: Of every value. Cost is per hour, before any revenue requirement.
        exact:
          type: boolean
          description: False if any island's game was sampled.
        error:
          type: number
          description: The summed standard errors over the summed absolute values.
        islands:
          type: array
          items:
            $ref: '#/components/schemas/IslandGame'
        players:
          type: array
          items:
            $ref: '#/components/schemas/Player'
        fairness:
          description: Null for a participant's key.
          anyOf:
          - $ref: '#/components/schemas/Fairness'
          - type: 'null'
        coalitions:
          type:
          - array
          - 'null'
          description: Null beyond 12 players.
          items:
            $ref: '#/components/schemas/Coalition'
      required:
      - charge
      - coalitions
      - error
      - exact
      - fairness
      - islands
      - method
      - players
      - unit
      additionalProperties: true
    ZonePair:
      type: object
      properties:
        loss:
          $ref: '#/components/schemas/LossCharge'
        usage:
          $ref: '#/components/schemas/EnergyCharge'
        trm:
          $ref: '#/components/schemas/EnergyCharge'
        cost:
          $ref: '#/components/schemas/CostCharge'
        total:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        std_error:
          description: A participant's standard error, of each sampled charge and of its total.
          $ref: '#/components/schemas/MoneyByCharge'
        estimated:
          description: The part of a participant's charges that rests on estimated coalitions.
          $ref: '#/components/schemas/MoneyByCharge'
        user_zone:
          type: string
        grid_zone:
          type:
          - string
          - 'null'
          description: 'Null for what lies on no zone''s grid: unaccounted loss, a postage-stamp residual,
            and a charge whose method has no split by branch.'
      required:
      - cost
      - grid_zone
      - loss
      - total
      - trm
      - usage
      - user_zone
      additionalProperties: true
    ZonePairPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/ZonePair'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    ZoneShare:
      type: object
      properties:
        branch:
          type: string
        user_zone:
          type: string
        loss_mw:
          type:
          - number
          - 'null'
          description: A charge is null if its method has no split by branch.
        usage_mw:
          type:
          - number
          - 'null'
        trm_mw:
          type:
          - number
          - 'null'
        usage_mw_km:
          type:
          - number
          - 'null'
          description: '`usage_mw` × the branch''s length, if it has one.'
        loading:
          type:
          - number
          - 'null'
          description: '`usage_mw` ÷ the branch''s rating, if it has one.'
        loss:
          type:
          - string
          - 'null'
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        usage:
          type:
          - string
          - 'null'
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        trm:
          type:
          - string
          - 'null'
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        cost:
          type:
          - string
          - 'null'
          pattern: ^-?[0-9]+(\.[0-9]+)?$
      required:
      - branch
      - cost
      - loading
      - loss
      - loss_mw
      - trm
      - trm_mw
      - usage
      - usage_mw
      - usage_mw_km
      - user_zone
      additionalProperties: true
    ZoneSharePage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/ZoneShare'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    DecomposedFlow:
      type: object
      properties:
        id:
          type: string
        from_bus:
          type: string
        to_bus:
          type: string
        from_zone:
          type:
          - string
          - 'null'
          description: Null for a branch that is out of service.
        to_zone:
          type:
          - string
          - 'null'
        p_from_mw:
          type: number
          description: The DC flow into the branch at its from bus.
        flow_mw:
          type: number
          description: Its size, which the parts add up to. A negative part relieves the branch.
        internal:
          type: number
          description: MW from trade within the branch's own zone; 0 on a tie line.
        allocated:
          type: number
          description: MW from trade between zones.
        loop:
          type: object
          description: 'By zone: MW from trade within that other zone.'
          additionalProperties:
            type: number
        phase_shift:
          type: number
          description: MW that phase shifters drive.
      required:
      - allocated
      - flow_mw
      - from_bus
      - from_zone
      - id
      - internal
      - loop
      - p_from_mw
      - phase_shift
      - to_bus
      - to_zone
      additionalProperties: true
    DecomposedFlowPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/DecomposedFlow'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    ZoneTransit:
      type: object
      properties:
        id:
          type: string
        import_mw:
          type: number
          description: Taken at the middle of each tie line.
        export_mw:
          type: number
        transit_mw:
          type: number
          description: The lesser of the two.
        transit_mwh:
          type: number
        loss_with_mw:
          type: number
          description: In its shunts, its branches and half of each tie line.
        loss_without_mw:
          type:
          - number
          - 'null'
          description: The same with no transit. Null for measured flows, and where that load flow has
            no solution.
        transit_loss_mw:
          type:
          - number
          - 'null'
          description: With less without. Negative where transit relieves.
        transit_loss_mwh:
          type:
          - number
          - 'null'
      required:
      - export_mw
      - id
      - import_mw
      - loss_with_mw
      - loss_without_mw
      - transit_loss_mw
      - transit_loss_mwh
      - transit_mw
      - transit_mwh
      additionalProperties: true
    ZoneTransitPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/ZoneTransit'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    ZonePayment:
      type: object
      properties:
        user_zone:
          type: string
        grid_zone:
          type:
          - string
          - 'null'
          description: 'Null for what lies on no zone''s grid: unaccounted loss, a postage-stamp residual,
            and a charge whose method has no split by branch.'
        currency:
          type: string
        loss:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        usage:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        trm:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        total:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
      required:
      - cost
      - currency
      - grid_zone
      - loss
      - total
      - trm
      - usage
      - user_zone
      additionalProperties: true
    ZoneNet:
      type: object
      properties:
        zone:
          type: string
        currency:
          type: string
        pays:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          description: What its users paid for other zones' grids.
        receives:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          description: What other zones' users paid for its grid.
        net:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          description: Positive when the zone owes.
      required:
      - currency
      - net
      - pays
      - receives
      - zone
      additionalProperties: true
    ZoneCompensation:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/ZonePayment'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
        nets:
          type: array
          description: Whole on every page. In each currency they add up to zero.
          items:
            $ref: '#/components/schemas/ZoneNet'
        gaps:
          type: array
          items:
            $ref: '#/components/schemas/Gap'
      required:
      - gaps
      - items
      - nets
      - next
      additionalProperties: true
    Bundle:
      type: object
      properties:
        format:
          type: integer
        settlement:
          $ref: '#/components/schemas/SettlementSummary'
        tariff:
          $ref: '#/components/schemas/Tariff'
        seed:
          type:
          - integer
          - 'null'
        engine_version:
          type: string
        plugins:
          type: array
          description: The packages that `gridtally verify` needs beside Gridtally.
          items:
            $ref: '#/components/schemas/Plugin'
        network:
          $ref: '#/components/schemas/Network'
        input:
          $ref: '#/components/schemas/Submission'
        statement:
          $ref: '#/components/schemas/Statement'
      required:
      - engine_version
      - format
      - input
      - network
      - plugins
      - seed
      - settlement
      - statement
      - tariff
      additionalProperties: true
    ChargeChange:
      type: object
      properties:
        participant:
          type: string
        charge:
          type: string
          description: One of the four, or `total`.
        currency:
          type: string
        before:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        after:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        change:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
      required:
      - after
      - before
      - change
      - charge
      - currency
      - participant
      additionalProperties: true
    ChargeChanges:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/ChargeChange'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
        since:
          type: string
      required:
      - items
      - next
      - since
      additionalProperties: true
    InputChange:
      type: object
      properties:
        pointer:
          type: string
          description: 'A table''s row goes by its id: `/readings/L4/mwh`.'
        before: {}
        after: {}
      required:
      - after
      - before
      - pointer
      additionalProperties: true
    InputChanges:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/InputChange'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
        since:
          type: string
      required:
      - items
      - next
      - since
      additionalProperties: true
    Candidate:
      type: object
      properties:
        method:
          type: string
          description: GET /v1/methods describes each.
          enum:
          - tracing
          - pro_rata
          - shapley
          - aumann_shapley
          - nucleolus
          - conductor_renting
          - zbus
          - modified_zbus
          - itl
          - loss_factors
          - ebe
          - marginal_participation
          - contract_path
          - electrical_distance
          - optimal_tracing
          - contingency
          - uncertainty
        id:
          type:
          - string
          - integer
          maxLength: 128
          description: Names its column; the method's name by default.
        options:
          type: object
          description: By default the tariff's, or the method's own.
          additionalProperties: {}
        generator_share:
          type:
          - number
          - 'null'
          minimum: 0
          maximum: 1
          description: Over the tariff's. Null is the method's default.
      required:
      - method
      additionalProperties: false
    ComparisonRequest:
      type: object
      properties:
        methods:
          type:
          - array
          - 'null'
          default: null
          minItems: 1
          maxItems: 50
          description: By default, every method that applies.
          items:
            oneOf:
            - enum:
              - tracing
              - pro_rata
              - shapley
              - aumann_shapley
              - nucleolus
              - conductor_renting
              - zbus
              - modified_zbus
              - itl
              - loss_factors
              - ebe
              - marginal_participation
              - contract_path
              - electrical_distance
              - optimal_tracing
              - contingency
              - uncertainty
            - $ref: '#/components/schemas/Candidate'
        submission:
          default: null
          anyOf:
          - $ref: '#/components/schemas/Submission'
          - type: 'null'
        settlement:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
          description: 'In place of `submission`: the id of one on record.'
      additionalProperties: false
    Trial:
      type: object
      properties:
        id:
          type: string
        method:
          type: string
        charges:
          type: array
          description: Those that it serves.
          items:
            type: string
        error:
          anyOf:
          - $ref: '#/components/schemas/Failure'
          - type: 'null'
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Warning'
        tariff:
          description: Settle with this to get the same figures.
          $ref: '#/components/schemas/Tariff'
      required:
      - charges
      - error
      - id
      - method
      - tariff
      - warnings
      additionalProperties: true
    TriedCharges:
      type: object
      properties:
        loss:
          anyOf:
          - $ref: '#/components/schemas/LossCharge'
          - type: 'null'
        usage:
          anyOf:
          - $ref: '#/components/schemas/EnergyCharge'
          - type: 'null'
        trm:
          anyOf:
          - $ref: '#/components/schemas/EnergyCharge'
          - type: 'null'
        cost:
          anyOf:
          - $ref: '#/components/schemas/CostCharge'
          - type: 'null'
        total:
          type:
          - string
          - 'null'
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          description: With the tariff's own method for the charges that are null here.
      required:
      - cost
      - loss
      - total
      - trm
      - usage
      additionalProperties: true
    Spread:
      type: object
      properties:
        min:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        max:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        range:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        lowest:
          type: string
        highest:
          type: string
      required:
      - highest
      - lowest
      - max
      - min
      - range
      additionalProperties: true
    Spreads:
      type: object
      properties:
        loss:
          anyOf:
          - $ref: '#/components/schemas/Spread'
          - type: 'null'
        usage:
          anyOf:
          - $ref: '#/components/schemas/Spread'
          - type: 'null'
        trm:
          anyOf:
          - $ref: '#/components/schemas/Spread'
          - type: 'null'
        cost:
          anyOf:
          - $ref: '#/components/schemas/Spread'
          - type: 'null'
        total:
          anyOf:
          - $ref: '#/components/schemas/Spread'
          - type: 'null'
      required:
      - cost
      - loss
      - total
      - trm
      - usage
      additionalProperties: true
    Compared:
      type: object
      properties:
        methods:
          type: object
          description: By the method's `id`; null where it failed.
          additionalProperties:
            anyOf:
            - $ref: '#/components/schemas/TriedCharges'
            - type: 'null'
        spread:
          $ref: '#/components/schemas/Spreads'
      required:
      - methods
      - spread
      additionalProperties: true
    ComparedParticipant:
      type: object
      properties:
        methods:
          type: object
          description: By the method's `id`; null where it failed.
          additionalProperties:
            anyOf:
            - $ref: '#/components/schemas/TriedCharges'
            - type: 'null'
        spread:
          $ref: '#/components/schemas/Spreads'
        id:
          type: string
      required:
      - id
      - methods
      - spread
      additionalProperties: true
    ComparisonResult:
      type: object
      properties:
        currency:
          type: string
        system:
          $ref: '#/components/schemas/System'
        methods:
          type: array
          items:
            $ref: '#/components/schemas/Trial'
        totals:
          $ref: '#/components/schemas/Compared'
        participants:
          type: array
          items:
            $ref: '#/components/schemas/ComparedParticipant'
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Warning'
      required:
      - currency
      - methods
      - participants
      - system
      - totals
      - warnings
      additionalProperties: true
    Comparison:
      type: object
      properties:
        id:
          type: string
        status:
          type: string
          enum:
          - queued
          - running
          - succeeded
          - failed
          - cancelled
          - void
        progress:
          $ref: '#/components/schemas/Progress'
        error:
          anyOf:
          - $ref: '#/components/schemas/Failure'
          - type: 'null'
        submitted_at:
          type: string
          format: date-time
        submitted_by:
          type:
          - string
          - 'null'
          description: A key's id.
        finished_at:
          type:
          - string
          - 'null'
          format: date-time
        cancelled_by:
          type:
          - string
          - 'null'
        settlement:
          type:
          - string
          - 'null'
        result:
          anyOf:
          - $ref: '#/components/schemas/ComparisonResult'
          - type: 'null'
      required:
      - cancelled_by
      - error
      - finished_at
      - id
      - progress
      - result
      - settlement
      - status
      - submitted_at
      - submitted_by
      additionalProperties: true
    Method:
      type: object
      properties:
        version:
          type: integer
          description: Of its arithmetic. It rises whenever the same input gives other figures.
        plugin:
          description: Null for a built-in method.
          anyOf:
          - $ref: '#/components/schemas/Plugin'
          - type: 'null'
        id:
          type: string
        summary:
          type: string
        charges:
          type: array
          items:
            type: string
        splits_by_branch:
          type: boolean
        needs_load_flow:
          type: boolean
          description: False if it works on measured flows.
        options:
          type: object
          description: Each option's JSON Schema, by name.
          additionalProperties:
            type: object
            additionalProperties: {}
      required:
      - charges
      - id
      - needs_load_flow
      - options
      - plugin
      - splits_by_branch
      - summary
      - version
      additionalProperties: true
    MethodPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/Method'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    MapBuses:
      type: object
      properties:
        id:
          type: array
          items:
            type: string
        x:
          type: array
          description: East, in km on an azimuthal equidistant projection about the grid's centre.
          items:
            type: number
        y:
          type: array
          description: North. Buses that share their coordinates are set slightly apart.
          items:
            type: number
        has_coordinates:
          type: array
          description: Where false, the place is computed, and is no real position.
          items:
            type: boolean
        name:
          type: array
          items:
            type:
            - string
            - 'null'
        zone:
          type: array
          items:
            type:
            - string
            - 'null'
        area:
          type: array
          items:
            type:
            - string
            - 'null'
        base_kv:
          type: array
          items:
            type:
            - number
            - 'null'
        loss_factor:
          type: array
          description: MW per MW injected, to the slack. It needs a load flow.
          items:
            type:
            - number
            - 'null'
        charge_per_mwh:
          type: array
          description: What its units pay in all, over the energy that they give and take.
          items:
            type:
            - number
            - 'null'
      required:
      - has_coordinates
      - id
      - x
      - y
      additionalProperties: true
    MapBranches:
      type: object
      properties:
        id:
          type: array
          items:
            type: string
        from_bus:
          type: array
          description: Each is a position in the lists of `buses`.
          items:
            type: integer
        to_bus:
          type: array
          description: Each is a position in the lists of `buses`.
          items:
            type: integer
        in_service:
          type: array
          items:
            type: boolean
        name:
          type: array
          items:
            type:
            - string
            - 'null'
        rating_mw:
          type: array
          items:
            type:
            - number
            - 'null'
        flow_mw:
          type: array
          description: At the sending end; negative where that is `to_bus`. A period that was settled
            on its readings alone has neither this nor `loss_mw`.
          items:
            type: number
        loss_mw:
          type: array
          items:
            type: number
      required:
      - from_bus
      - id
      - in_service
      - to_bus
      additionalProperties: true
    MapUnits:
      type: object
      properties:
        id:
          type: array
          items:
            type: string
        name:
          type: array
          items:
            type:
            - string
            - 'null'
        bus:
          type: array
          description: Each is a position in the lists of `buses`.
          items:
            type: integer
        participant:
          type: array
          items:
            type: string
        injection_mw:
          type: array
          description: Negative where it draws.
          items:
            type: number
        total:
          type: array
          description: Of its four charges.
          items:
            type: string
            pattern: ^-?[0-9]+(\.[0-9]+)?$
      required:
      - bus
      - id
      - name
      additionalProperties: true
    GridMap:
      type: object
      properties:
        layout:
          type: string
          description: Maps with the same `layout` have their buses in the same places.
        buses:
          $ref: '#/components/schemas/MapBuses'
        branches:
          $ref: '#/components/schemas/MapBranches'
        units:
          $ref: '#/components/schemas/MapUnits'
      required:
      - branches
      - buses
      - layout
      - units
      additionalProperties: true
    Market:
      type: object
      properties:
        id:
          type: string
        timezone:
          type: string
          description: This and the rest are given if it has a register.
        minutes:
          type: integer
        auto_settle:
          type: boolean
      required:
      - id
      additionalProperties: true
    MarketPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/Market'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    MarketRequest:
      type: object
      properties:
        timezone:
          type: string
          examples:
          - Europe/Berlin
          description: Where its days are counted.
        minutes:
          type: integer
          minimum: 1
          maximum: 1440
          description: The length of its periods.
        auto_settle:
          default: false
          type: boolean
          description: A period is queued as soon as it is ready.
        preview:
          default: false
          type: boolean
          description: Change nothing, and say how many periods it would queue.
      required:
      - minutes
      - timezone
      additionalProperties: false
    Register:
      type: object
      properties:
        id:
          type: string
        timezone:
          type: string
        minutes:
          type: integer
        auto_settle:
          type: boolean
        queued:
          type: integer
          description: 'In a preview: how many periods `auto_settle` would bill at once.'
      required:
      - auto_settle
      - id
      - minutes
      - timezone
      additionalProperties: true
    MeterRow:
      type: object
      properties:
        meter:
          type:
          - string
          - integer
          maxLength: 128
        unit:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
          description: Give one of this, `zone` and `area`.
        zone:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
        area:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
        factor:
          default: 1.0
          type: number
          description: 0 leaves the meter out.
        from:
          default: null
          type:
          - string
          - 'null'
          format: date-time
        to:
          default: null
          type:
          - string
          - 'null'
          format: date-time
      required:
      - meter
      additionalProperties: false
    TermsChange:
      type: object
      properties:
        meters:
          type:
          - array
          - 'null'
          description: They replace the earlier list.
          items:
            $ref: '#/components/schemas/MeterRow'
        missing_readings:
          type:
          - string
          - 'null'
          enum:
          - error
          - zero
          - network
          - estimate
          - null
          description: '`estimate` takes the reading of a week before, or else of a day before.'
        network:
          description: As in a submission.
        tariff:
          description: As in a submission.
        owners:
          description: As in a submission.
        branches:
          description: As in a submission.
        units:
          description: As in a submission.
        contracts:
          description: As in a submission.
        load_flow:
          description: As in a submission.
        commitment:
          description: As in a submission.
      additionalProperties: false
    MarketSettings:
      type: object
      properties:
        timezone:
          type: string
          examples:
          - Europe/Berlin
          description: Where its days are counted.
        minutes:
          type: integer
          minimum: 1
          maximum: 1440
          description: The length of its periods.
        auto_settle:
          default: false
          type: boolean
          description: A period is queued as soon as it is ready.
      required:
      - minutes
      - timezone
      additionalProperties: false
    EntryRequest:
      type: object
      properties:
        from:
          type: string
          description: It holds for periods that start at or after this. A time with an offset, or a date,
            which is its midnight in `timezone`.
        to:
          default: null
          type:
          - string
          - 'null'
          description: And before this; by default, for ever. A time with an offset, or a date, which
            is its midnight in `timezone`.
        reason:
          type:
          - string
          - integer
          maxLength: 1000
          description: Why, for whoever reads the history.
        set:
          $ref: '#/components/schemas/TermsChange'
        new_market:
          description: 'For an operator: makes the market together with this, its first entry. If the
            entry is refused, no market is left behind.'
          $ref: '#/components/schemas/MarketSettings'
        previewed:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 256
          description: A preview's `digest`. If the entry would now do anything else, it is refused with
            a 409.
      required:
      - from
      - reason
      additionalProperties: false
    Outage:
      type: object
      properties:
        branch:
          type: string
        unit:
          type: string
        from:
          type: string
          format: date-time
        to:
          type:
          - string
          - 'null'
          format: date-time
      required:
      - from
      - to
      additionalProperties: true
    NewEntry:
      type: object
      properties:
        id:
          type: string
        market:
          type: string
        made_stale:
          type: integer
          description: How many settled periods it has made stale.
        batch:
          type:
          - string
          - 'null'
          description: Of the periods that `auto_settle` has queued.
        from:
          type: string
          format: date-time
        to:
          type:
          - string
          - 'null'
          format: date-time
          description: Null for an open end.
        reason:
          type: string
        made_at:
          type: string
          format: date-time
          description: To the microsecond.
        made_by:
          type: string
          description: A key's id.
        sets:
          type: array
          description: The names of its fields and tables.
          items:
            type: string
        set:
          type: object
          description: With the tables of a form as JSON, and a network as its id.
          additionalProperties: {}
        prices:
          type: object
          description: 'By charge: how many periods its table prices. `terms` shows each.'
          additionalProperties:
            type: integer
        outages:
          type: array
          items:
            $ref: '#/components/schemas/Outage'
        warnings:
          type: array
          description: Where it does less, or more, than it seems to.
          items:
            $ref: '#/components/schemas/Warning'
      required:
      - batch
      - from
      - id
      - made_at
      - made_by
      - made_stale
      - market
      - outages
      - prices
      - reason
      - set
      - sets
      - to
      - warnings
      additionalProperties: true
    TermsDifference:
      type: object
      properties:
        pointer:
          type: string
          description: A JSON Pointer into the terms.
        from:
          type: string
          format: date-time
        to:
          type:
          - string
          - 'null'
          format: date-time
          description: Null for an open end.
        before:
          description: Null if there is none. A unit's owner is the network's if no entry names one.
        after: {}
        overrides:
          type:
          - string
          - 'null'
          description: The entry that had set it.
      required:
      - after
      - before
      - from
      - overrides
      - pointer
      - to
      additionalProperties: true
    EntryPreview:
      type: object
      properties:
        market:
          type: string
        from:
          type: string
          format: date-time
        to:
          type:
          - string
          - 'null'
          format: date-time
          description: Null for an open end.
        sets:
          type: array
          description: The names of its fields and tables.
          items:
            type: string
        set:
          type: object
          description: With the tables of a form as JSON, and a network as its id.
          additionalProperties: {}
        prices:
          type: object
          description: 'By charge: how many periods its table prices. `terms` shows each.'
          additionalProperties:
            type: integer
        outages:
          type: array
          items:
            $ref: '#/components/schemas/Outage'
        network:
          description: The one that it sets, as it was read.
          anyOf:
          - $ref: '#/components/schemas/StoredNetwork'
          - type: 'null'
        changes:
          type: array
          description: The first 20,000, in the order of time.
          items:
            $ref: '#/components/schemas/TermsDifference'
        change_count:
          type: integer
          description: How many there are in all.
        made_stale:
          type: integer
          description: How many settled periods it would make stale.
        queued:
          type: integer
          description: How many periods `auto_settle` would bill at once.
        warnings:
          type: array
          description: The entry's own, and `overrides_later_entries`.
          items:
            $ref: '#/components/schemas/Warning'
        digest:
          type: string
          description: Send it as `previewed`, so that what is recorded is what was shown.
      required:
      - change_count
      - changes
      - digest
      - from
      - made_stale
      - market
      - network
      - outages
      - prices
      - queued
      - set
      - sets
      - to
      - warnings
      additionalProperties: true
    Entry:
      type: object
      properties:
        id:
          type: string
        from:
          type: string
          format: date-time
        to:
          type:
          - string
          - 'null'
          format: date-time
          description: Null for an open end.
        reason:
          type: string
        made_at:
          type: string
          format: date-time
          description: To the microsecond.
        made_by:
          type: string
          description: A key's id.
        sets:
          type: array
          description: The names of its fields and tables.
          items:
            type: string
        set:
          type: object
          description: With the tables of a form as JSON, and a network as its id.
          additionalProperties: {}
        prices:
          type: object
          description: 'By charge: how many periods its table prices. `terms` shows each.'
          additionalProperties:
            type: integer
        outages:
          type: array
          items:
            $ref: '#/components/schemas/Outage'
      required:
      - from
      - id
      - made_at
      - made_by
      - outages
      - prices
      - reason
      - set
      - sets
      - to
      additionalProperties: true
    EntryPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/Entry'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    Terms:
      type: object
      properties:
        period:
          $ref: '#/components/schemas/Period'
        entries:
          type: array
          description: The ids of those that hold for it, the oldest first.
          items:
            type: string
        origins:
          type: object
          description: 'For each value, by JSON Pointer: the entry that set it.'
          additionalProperties:
            type: string
        network: {}
        tariff: {}
        owners: {}
        meters: {}
        branches: {}
        units: {}
        contracts: {}
        load_flow: {}
        commitment: {}
        missing_readings: {}
      required:
      - entries
      - origins
      - period
      additionalProperties: true
    MarketPeriod:
      type: object
      properties:
        start:
          type: string
          format: date-time
          description: With an offset. Returned in UTC.
        minutes:
          type: integer
          minimum: 1
          maximum: 2880
          description: The market's, if it is given.
      required:
      - start
      additionalProperties: false
    MeterReading:
      type: object
      properties:
        unit:
          type:
          - string
          - integer
          maxLength: 128
          description: A meter, a unit's id, or a unit's name.
        p_mw:
          default: null
          type:
          - number
          - 'null'
          description: Average power. Give this or `mwh`.
        mwh:
          default: null
          type:
          - number
          - 'null'
          description: Energy in the period.
        q_mvar:
          default: null
          type:
          - number
          - 'null'
          description: By default the unit keeps its power factor.
        v_pu:
          default: null
          type:
          - number
          - 'null'
          minimum: 0.1
          maximum: 2
          description: The voltage that this generator held.
      required:
      - unit
      additionalProperties: false
    DeliveredPeriod:
      type: object
      properties:
        period:
          $ref: '#/components/schemas/MarketPeriod'
        readings:
          type: array
          description: ''
          items:
            $ref: '#/components/schemas/MeterReading'
      required:
      - period
      - readings
      additionalProperties: false
    MeterDeliveryRequest:
      type: object
      properties:
        periods:
          type: array
          items:
            $ref: '#/components/schemas/DeliveredPeriod'
      required:
      - periods
      additionalProperties: false
    ScreeningWarning:
      type: object
      properties:
        code:
          type: string
        detail:
          type: string
        elements:
          type: array
          description: Up to 200 ids.
          items:
            type: string
        period_start:
          type: string
          format: date-time
      required:
      - code
      - detail
      - elements
      - period_start
      additionalProperties: true
    WarningGroup:
      type: object
      properties:
        code:
          type: string
        detail:
          type: string
          description: That of its first period.
        elements:
          type: array
          description: Up to 200 ids, from all its periods.
          items:
            type: string
        periods:
          type: integer
        first_start:
          type: string
          format: date-time
        last_start:
          type: string
          format: date-time
      required:
      - code
      - detail
      - elements
      - first_start
      - last_start
      - periods
      additionalProperties: true
    NewMeterDelivery:
      type: object
      properties:
        warnings:
          type: array
          description: What looks wrong in the periods that it changed, up to 1,000.
          items:
            $ref: '#/components/schemas/ScreeningWarning'
        warning_groups:
          type: array
          description: All of those, with one item for each code.
          items:
            $ref: '#/components/schemas/WarningGroup'
        periods_with_warnings:
          type: integer
        understood:
          type: array
          items:
            type: object
            description: 'How a file was read, in words: `file`, `layout`, `meters`, `unit`, `stamps`,
              `length`, `zone`, `first` and `last`; and where they apply `note`, `time_columns`, `label_columns`,
              `value_columns`, `unread_columns`, `unread_lines` and `unread_sheets`.'
            additionalProperties:
              type: string
        id:
          type: string
        market:
          type: string
        made_stale:
          type: integer
          description: How many settled periods it has made stale.
        batch:
          type:
          - string
          - 'null'
          description: Of the periods that `auto_settle` has queued.
        files:
          type: array
          description: Their names; none for JSON.
          items:
            type: string
        periods:
          type: integer
          description: How many it covers.
        new:
          type: integer
          description: Of its values.
        changed:
          type: integer
        unchanged:
          type: integer
        delivered_at:
          type: string
          format: date-time
        delivered_by:
          type: string
          description: A key's id.
      required:
      - batch
      - changed
      - delivered_at
      - delivered_by
      - files
      - id
      - made_stale
      - market
      - new
      - periods
      - periods_with_warnings
      - unchanged
      - understood
      - warning_groups
      - warnings
      additionalProperties: true
    SentMeter:
      type: object
      properties:
        meter:
          type: string
          description: Its name as it was sent.
        direction:
          type:
          - string
          - 'null'
          description: '`import` or `export`, where the two are netted.'
        periods:
          type: integer
          description: Those that it has a value for.
        mwh:
          type: number
          description: Over all of them.
        p_mw:
          type:
          - array
          - 'null'
          description: Its average power, by `starts`. Null once 200,000 values have been given, but for
            the `meter` of the query.
          items:
            type:
            - number
            - 'null'
      required:
      - direction
      - meter
      - mwh
      - p_mw
      - periods
      additionalProperties: true
    DeliveryContent:
      type: object
      properties:
        starts:
          type: array
          description: Of its periods, in order.
          items:
            type: string
            format: date-time
        end:
          type: string
          format: date-time
          description: Of the last.
        meters:
          type: array
          description: Those with active power or energy.
          items:
            $ref: '#/components/schemas/SentMeter'
      required:
      - end
      - meters
      - starts
      additionalProperties: true
    ChangedValue:
      type: object
      properties:
        meter:
          type: string
          description: Its name as it was sent.
        direction:
          type:
          - string
          - 'null'
          description: '`import` or `export`, where the two are netted.'
        start:
          type: string
          format: date-time
        field:
          type: string
          enum:
          - mwh
          - p_mw
          - mvarh
          - q_mvar
          - v_pu
          description: What the two are in.
        before:
          type:
          - number
          - 'null'
          description: Null where a direction replaces a net value, or the reverse.
        after:
          type: number
      required:
      - after
      - before
      - direction
      - field
      - meter
      - start
      additionalProperties: true
    MeterShare:
      type: object
      properties:
        unit:
          type: string
        is_generator:
          type: boolean
        factor:
          type: number
      required:
      - factor
      - is_generator
      - unit
      additionalProperties: true
    MeterUnits:
      type: object
      properties:
        count:
          type: integer
          description: Of the units that it counts for.
        items:
          type: array
          description: The first 8.
          items:
            $ref: '#/components/schemas/MeterShare'
      required:
      - count
      - items
      additionalProperties: true
    PeriodStretch:
      type: object
      properties:
        start:
          type: string
          format: date-time
        end:
          type: string
          format: date-time
        periods:
          type: integer
      required:
      - end
      - periods
      - start
      additionalProperties: true
    DeliveryOutlook:
      type: object
      properties:
        generation_mw:
          type: array
          description: 'By `starts`: the sum over the generators that would have a reading, from this
            delivery or an earlier one. Null if none would.'
          items:
            type:
            - number
            - 'null'
        load_mw:
          type: array
          description: The same for the loads.
          items:
            type:
            - number
            - 'null'
        largest_changes:
          type: array
          description: Up to 20, the largest first.
          items:
            $ref: '#/components/schemas/ChangedValue'
        units:
          type: object
          description: By a meter's name as sent. One that counts for none is absent.
          additionalProperties:
            $ref: '#/components/schemas/MeterUnits'
        stale:
          type: array
          description: The settled periods that it would make stale.
          items:
            $ref: '#/components/schemas/PeriodStretch'
        settled_at_once:
          type: array
          description: Those that `auto_settle` would bill.
          items:
            $ref: '#/components/schemas/PeriodStretch'
        states:
          type: object
          description: 'By state: those of its periods that would be in it.'
          additionalProperties:
            type: array
            items:
              $ref: '#/components/schemas/PeriodStretch'
        waiting_for:
          type: array
          description: What those that would be `waiting` lack.
          items:
            $ref: '#/components/schemas/WarningGroup'
      required:
      - generation_mw
      - largest_changes
      - load_mw
      - settled_at_once
      - stale
      - states
      - units
      - waiting_for
      additionalProperties: true
    MeterDeliveryPreview:
      type: object
      properties:
        warnings:
          type: array
          description: What looks wrong in the periods that it changed, up to 1,000.
          items:
            $ref: '#/components/schemas/ScreeningWarning'
        warning_groups:
          type: array
          description: All of those, with one item for each code.
          items:
            $ref: '#/components/schemas/WarningGroup'
        periods_with_warnings:
          type: integer
        understood:
          type: array
          items:
            type: object
            description: 'How a file was read, in words: `file`, `layout`, `meters`, `unit`, `stamps`,
              `length`, `zone`, `first` and `last`; and where they apply `note`, `time_columns`, `label_columns`,
              `value_columns`, `unread_columns`, `unread_lines` and `unread_sheets`.'
            additionalProperties:
              type: string
        files:
          type: array
          description: Their names; none for JSON.
          items:
            type: string
        periods:
          type: integer
          description: How many it covers.
        new:
          type: integer
          description: Of its values.
        changed:
          type: integer
        unchanged:
          type: integer
        market:
          type: string
        made_stale:
          type: integer
          description: How many settled periods it would make stale.
        settles_at_once:
          type: boolean
          description: Whether `auto_settle` would bill some periods.
        digest:
          type: string
          description: For the delivery's `previewed`.
        content:
          description: What was sent, as it was read.
          $ref: '#/components/schemas/DeliveryContent'
        register:
          description: What the market would hold. Null for a meter agent.
          anyOf:
          - $ref: '#/components/schemas/DeliveryOutlook'
          - type: 'null'
      required:
      - changed
      - content
      - digest
      - files
      - made_stale
      - market
      - new
      - periods
      - periods_with_warnings
      - register
      - settles_at_once
      - unchanged
      - understood
      - warning_groups
      - warnings
      additionalProperties: true
    ReadingVersion:
      type: object
      properties:
        start:
          type: string
          format: date-time
          description: Of its period.
        meter:
          type: string
          description: A listed meter, or a unit's id.
        direction:
          type:
          - string
          - 'null'
          description: '`import` or `export`, where the two are netted.'
        mwh:
          type:
          - number
          - 'null'
          description: One of this and the next four is set.
        p_mw:
          type:
          - number
          - 'null'
        mvarh:
          type:
          - number
          - 'null'
        q_mvar:
          type:
          - number
          - 'null'
        v_pu:
          type:
          - number
          - 'null'
        delivery:
          type: string
        delivered_at:
          type: string
          format: date-time
        delivered_by:
          type: string
        is_latest:
          type: boolean
          description: No later value replaces it.
      required:
      - delivered_at
      - delivered_by
      - delivery
      - direction
      - is_latest
      - meter
      - mvarh
      - mwh
      - p_mw
      - q_mvar
      - start
      - v_pu
      additionalProperties: true
    ReadingVersionPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/ReadingVersion'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    MeterDelivery:
      type: object
      properties:
        files:
          type: array
          description: Their names; none for JSON.
          items:
            type: string
        periods:
          type: integer
          description: How many it covers.
        new:
          type: integer
          description: Of its values.
        changed:
          type: integer
        unchanged:
          type: integer
        id:
          type: string
        delivered_at:
          type: string
          format: date-time
        delivered_by:
          type: string
          description: A key's id.
      required:
      - changed
      - delivered_at
      - delivered_by
      - files
      - id
      - new
      - periods
      - unchanged
      additionalProperties: true
    MeterDeliveryPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/MeterDelivery'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    CalendarPeriod:
      type: object
      properties:
        start:
          type: string
          format: date-time
        state:
          type: string
          enum:
          - waiting
          - ready
          - settling
          - settled
          - failed
          - void
          - stale
        settlement:
          type:
          - string
          - 'null'
          description: The one in force, or else the one that its state is of.
        reasons:
          type: array
          description: What it waits for, what holds it, or what has changed.
          items:
            $ref: '#/components/schemas/Warning'
      required:
      - reasons
      - settlement
      - start
      - state
      additionalProperties: true
    CalendarPeriodPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/CalendarPeriod'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    CalendarMonth:
      type: object
      properties:
        month:
          type: string
          description: Such as `2026-03`, on the market's clock.
        periods:
          type: integer
          description: How many of its periods have readings or estimates.
      required:
      - month
      - periods
      additionalProperties: true
    CalendarMonthPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/CalendarMonth'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    SettleRequest:
      type: object
      properties:
        from:
          type: string
          description: Periods that start at or after this. A time with an offset, or a date, which is
            its midnight in `timezone`.
        to:
          type: string
          description: Periods that start before this. A time with an offset, or a date, which is its
            midnight in `timezone`.
        run:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
          description: A label for its settlements, such as 'initial' or 'R1'.
        preview:
          default: false
          type: boolean
          description: Make drafts, which bill nothing and change no state.
        include:
          type: array
          description: Also periods that failed, are void, or were submitted directly.
          items:
            type: string
            enum:
            - failed
            - void
            - direct
        previewed:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
          description: The id of a preview that has ended. Settle only if the same periods are due, with
            the same inputs and the same bills to replace. Otherwise it is a 409, `preview_outdated`.
      required:
      - from
      - to
      additionalProperties: false
    SourceEntry:
      type: object
      properties:
        id:
          type: string
        from:
          type: string
          format: date-time
        to:
          type:
          - string
          - 'null'
          format: date-time
          description: Null for an open end.
        reason:
          type: string
        made_at:
          type: string
          format: date-time
          description: To the microsecond.
        made_by:
          type: string
          description: A key's id.
        pointers:
          type: array
          description: The terms that it gave.
          items:
            type: string
      required:
      - from
      - id
      - made_at
      - made_by
      - pointers
      - reason
      - to
      additionalProperties: true
    SourceValue:
      type: object
      properties:
        start:
          type: string
          format: date-time
          description: Of its period.
        meter:
          type: string
          description: A listed meter, or a unit's id.
        direction:
          type:
          - string
          - 'null'
          description: '`import` or `export`, where the two are netted.'
        mwh:
          type:
          - number
          - 'null'
          description: One of this and the next four is set.
        p_mw:
          type:
          - number
          - 'null'
        mvarh:
          type:
          - number
          - 'null'
        q_mvar:
          type:
          - number
          - 'null'
        v_pu:
          type:
          - number
          - 'null'
        delivery:
          type: string
        delivered_at:
          type: string
          format: date-time
        delivered_by:
          type: string
        estimates:
          type:
          - string
          - 'null'
          description: The unit whose missing reading it stands in for.
      required:
      - delivered_at
      - delivered_by
      - delivery
      - direction
      - estimates
      - meter
      - mvarh
      - mwh
      - p_mw
      - q_mvar
      - start
      - v_pu
      additionalProperties: true
    Sources:
      type: object
      properties:
        batch:
          type: string
        known_at:
          type: string
          format: date-time
          description: When settling was asked for. Nothing later has a part in it.
        requested_by:
          type: string
          description: A key's id.
        entries:
          type: array
          items:
            $ref: '#/components/schemas/SourceEntry'
        items:
          type: array
          items:
            $ref: '#/components/schemas/SourceValue'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - batch
      - entries
      - items
      - known_at
      - next
      - requested_by
      additionalProperties: true
    Charged:
      type: object
      properties:
        currency:
          type: string
        trm:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        total:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        periods:
          type: integer
          description: How many settlements are summed.
        day:
          type: string
          description: 'With that grouping: the local date.'
        month:
          type: string
          description: With that grouping, and on a billing run's lines for earlier spans.
        start:
          type: string
          format: date-time
          description: With any grouping.
        end:
          type: string
          format: date-time
        market:
          type: string
          description: By period.
        settlement:
          type: string
          description: By period.
        participant:
          type: string
        loss:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        usage:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        loss_mwh:
          type: number
          description: The quantity that the loss charge is for.
        usage_mwh:
          type: number
        trm_mwh:
          type: number
        generation_mwh:
          type: number
          description: What its units put into the grid, as solved.
        load_mwh:
          type: number
          description: What they drew from it.
        estimated:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          description: 'Only in /v1/charges: the part of `total` that rests on estimated coalitions.'
        std_error:
          type:
          - string
          - 'null'
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          description: 'Only in /v1/charges: the standard error of `total`, from sampled games. Null if
            release 0.1.0 sampled one of the periods.'
      required:
      - cost
      - currency
      - generation_mwh
      - load_mwh
      - loss
      - loss_mwh
      - participant
      - periods
      - total
      - trm
      - trm_mwh
      - usage
      - usage_mwh
      additionalProperties: true
    ChargesPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/Charged'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
        gaps:
          type: array
          items:
            $ref: '#/components/schemas/Gap'
      required:
      - gaps
      - items
      - next
      additionalProperties: true
    Earning:
      type: object
      properties:
        currency:
          type: string
        trm:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        total:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        periods:
          type: integer
          description: How many settlements are summed.
        day:
          type: string
          description: 'With that grouping: the local date.'
        month:
          type: string
          description: With that grouping, and on a billing run's lines for earlier spans.
        start:
          type: string
          format: date-time
          description: With any grouping.
        end:
          type: string
          format: date-time
        market:
          type: string
          description: By period.
        settlement:
          type: string
          description: By period.
        owner:
          type:
          - string
          - 'null'
          description: Null for branches with none, and for a postage-stamp residual.
      required:
      - cost
      - currency
      - owner
      - periods
      - total
      - trm
      additionalProperties: true
    EarningsPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/Earning'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
        gaps:
          type: array
          items:
            $ref: '#/components/schemas/Gap'
      required:
      - gaps
      - items
      - next
      additionalProperties: true
    GapPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/Gap'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    BillingRunRequest:
      type: object
      properties:
        from:
          type: string
          description: Periods that start at or after this. A time with an offset, or a date, which is
            its midnight in `timezone`.
        to:
          type: string
          description: Periods that start before this. A time with an offset, or a date, which is its
            midnight in `timezone`.
        timezone:
          default: null
          type:
          - string
          - 'null'
          examples:
          - Europe/Berlin
          description: Where days and months are counted; UTC by default.
        market:
          default: default
          type:
          - string
          - integer
          maxLength: 128
        include_earlier:
          default: false
          type: boolean
          description: Bill the `earlier_adjustments` too, as lines of their own, by month in `timezone`.
        accept_gaps:
          default: false
          type: boolean
          description: Bill what there is; a later run bills the rest.
        fingerprint:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 256
          description: Of a preview. Unless the run would be just that one, nothing is billed, and the
            answer is a 409 with the code `preview_outdated`.
      required:
      - from
      - to
      additionalProperties: false
    BillingRun:
      type: object
      properties:
        id:
          type: string
        market:
          type: string
        from:
          type: string
          format: date-time
        to:
          type: string
          format: date-time
        gaps:
          type: array
          description: Those that were accepted.
          items:
            $ref: '#/components/schemas/Gap'
        billed_at:
          type: string
          format: date-time
        billed_by:
          type: string
          description: The key's id. Empty for a participant.
        include_earlier:
          type: boolean
        earlier_adjustments:
          type:
          - object
          - 'null'
          description: By currency, what was due for earlier billed spans and is not in this run. A zero
            means adjustments that cancel out. Null in a run made by version 0.1.0, and for a participant.
          additionalProperties:
            type: string
            pattern: ^-?[0-9]+(\.[0-9]+)?$
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Warning'
        totals:
          type: object
          description: By currency.
          additionalProperties:
            type: string
            pattern: ^-?[0-9]+(\.[0-9]+)?$
        items:
          type: array
          items:
            $ref: '#/components/schemas/Charged'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - billed_at
      - billed_by
      - earlier_adjustments
      - from
      - gaps
      - id
      - include_earlier
      - items
      - market
      - next
      - to
      - totals
      - warnings
      additionalProperties: true
    BillingRunPreviewRequest:
      type: object
      properties:
        from:
          type: string
          description: Periods that start at or after this. A time with an offset, or a date, which is
            its midnight in `timezone`.
        to:
          type: string
          description: Periods that start before this. A time with an offset, or a date, which is its
            midnight in `timezone`.
        timezone:
          default: null
          type:
          - string
          - 'null'
          examples:
          - Europe/Berlin
          description: Where days and months are counted; UTC by default.
        market:
          default: default
          type:
          - string
          - integer
          maxLength: 128
        include_earlier:
          default: false
          type: boolean
          description: Bill the `earlier_adjustments` too, as lines of their own, by month in `timezone`.
      required:
      - from
      - to
      additionalProperties: false
    PeriodsByReason:
      type: object
      properties:
        new:
          type: integer
        late:
          type: integer
        revised:
          type: integer
        voided:
          type: integer
      required:
      - late
      - new
      - revised
      - voided
      additionalProperties: true
    RunDoubt:
      type: object
      properties:
        participant:
          type: string
        currency:
          type: string
        std_error:
          type:
          - string
          - 'null'
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          description: From sampled games. Null if release 0.1.0 sampled a period.
        estimated:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          description: The part that rests on estimated coalitions.
      required:
      - currency
      - estimated
      - participant
      - std_error
      additionalProperties: true
    BillingRunPreview:
      type: object
      properties:
        fingerprint:
          type: string
          description: Stands for all that is here. It serves for one run.
        market:
          type: string
        from:
          type: string
          format: date-time
        to:
          type: string
          format: date-time
        gaps:
          type: array
          description: If there are any, the run needs `accept_gaps`.
          items:
            $ref: '#/components/schemas/Gap'
        include_earlier:
          type: boolean
        earlier_adjustments:
          type: object
          description: By currency, what is due for earlier billed spans and would not be in the run.
          additionalProperties:
            type: string
            pattern: ^-?[0-9]+(\.[0-9]+)?$
        warnings:
          type: array
          description: Such as `stale_periods` and `periods_settling`.
          items:
            $ref: '#/components/schemas/Warning'
        periods:
          description: How many it would bill or reverse, by reason.
          $ref: '#/components/schemas/PeriodsByReason'
        totals:
          type: object
          description: By currency.
          additionalProperties:
            type: string
            pattern: ^-?[0-9]+(\.[0-9]+)?$
        items:
          type: array
          description: All of the run's, and not a page, so that they are of one instant.
          items:
            $ref: '#/components/schemas/Charged'
        doubts:
          type: array
          description: Of the settlements that are billed, and not those reversed. Empty if all are exact.
          items:
            $ref: '#/components/schemas/RunDoubt'
      required:
      - doubts
      - earlier_adjustments
      - fingerprint
      - from
      - gaps
      - include_earlier
      - items
      - market
      - periods
      - to
      - totals
      - warnings
      additionalProperties: true
    BillingRunSummary:
      type: object
      properties:
        id:
          type: string
        market:
          type: string
        from:
          type: string
          format: date-time
        to:
          type: string
          format: date-time
        gaps:
          type: array
          description: Those that were accepted.
          items:
            $ref: '#/components/schemas/Gap'
        billed_at:
          type: string
          format: date-time
        billed_by:
          type: string
          description: The key's id. Empty for a participant.
        include_earlier:
          type: boolean
        earlier_adjustments:
          type:
          - object
          - 'null'
          description: By currency, what was due for earlier billed spans and is not in this run. A zero
            means adjustments that cancel out. Null in a run made by version 0.1.0, and for a participant.
          additionalProperties:
            type: string
            pattern: ^-?[0-9]+(\.[0-9]+)?$
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Warning'
      required:
      - billed_at
      - billed_by
      - earlier_adjustments
      - from
      - gaps
      - id
      - include_earlier
      - market
      - to
      - warnings
      additionalProperties: true
    BillingRunSummaryPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/BillingRunSummary'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    EarningPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/Earning'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    BilledPeriod:
      type: object
      properties:
        settlement:
          type: string
        period:
          $ref: '#/components/schemas/Period'
        revision:
          type: integer
        action:
          type: string
          enum:
          - billed
          - reversed
        reason:
          type: string
          enum:
          - new
          - late
          - revised
          - voided
      required:
      - action
      - period
      - reason
      - revision
      - settlement
      additionalProperties: true
    BilledPeriodPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/BilledPeriod'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    StatementLine:
      type: object
      properties:
        month:
          type:
          - string
          - 'null'
          description: For periods before the run's span.
        reason:
          type: string
          enum:
          - new
          - late
          - revised
          - voided
        action:
          type: string
          enum:
          - billed
          - reversed
        charge:
          type: string
          enum:
          - loss
          - usage
          - trm
          - cost
        kind:
          type: string
          enum:
          - charge
          - exemption
          description: An exemption is its own, or its part of others'.
        mwh:
          type:
          - number
          - 'null'
          description: Null for the cost charge, and for an exemption.
        price_per_mwh:
          type:
          - string
          - 'null'
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          description: An average, unless `pricing` is `fixed`.
        pricing:
          type:
          - string
          - 'null'
          enum:
          - fixed
          - by_period
          - by_branch
          - null
        currency:
          type: string
        amount:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
      required:
      - action
      - amount
      - charge
      - currency
      - kind
      - month
      - mwh
      - price_per_mwh
      - pricing
      - reason
      additionalProperties: true
    StatementUnit:
      type: object
      properties:
        unit:
          type: string
        currency:
          type: string
        loss:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        usage:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        trm:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        total:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        periods:
          type: integer
          description: How many settlements are summed.
        loss_mwh:
          type: number
          description: The quantity that the loss charge is for.
        usage_mwh:
          type: number
        trm_mwh:
          type: number
        generation_mwh:
          type: number
          description: What its units put into the grid, as solved.
        load_mwh:
          type: number
          description: What they drew from it.
      required:
      - cost
      - currency
      - generation_mwh
      - load_mwh
      - loss
      - loss_mwh
      - periods
      - total
      - trm
      - trm_mwh
      - unit
      - usage
      - usage_mwh
      additionalProperties: true
    StatementAdjustment:
      type: object
      properties:
        start:
          type: string
          format: date-time
        end:
          type: string
          format: date-time
        reason:
          type: string
          enum:
          - late
          - revised
          - voided
        causes:
          type: array
          description: The register's entries and deliveries that led to a revision.
          items:
            $ref: '#/components/schemas/Warning'
        reversed:
          type:
          - string
          - 'null'
          description: The settlement that an earlier run billed.
        billed:
          type:
          - string
          - 'null'
          description: The settlement that this run bills.
        currency:
          type: string
        before:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        after:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        change:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
      required:
      - after
      - before
      - billed
      - causes
      - change
      - currency
      - end
      - reason
      - reversed
      - start
      additionalProperties: true
    StatementEstimate:
      type: object
      properties:
        settlement:
          type: string
        start:
          type: string
          format: date-time
        end:
          type: string
          format: date-time
        unit:
          type: string
        mwh:
          type: number
          description: What stood in for the reading.
      required:
      - end
      - mwh
      - settlement
      - start
      - unit
      additionalProperties: true
    RunStatement:
      type: object
      properties:
        billing_run:
          type: string
        participant:
          type: string
        market:
          type: string
        from:
          type: string
          format: date-time
        to:
          type: string
          format: date-time
        timezone:
          type: string
          description: The run's, in which the page shows times.
        billed_at:
          type: string
          format: date-time
        gaps:
          type: array
          description: Those that were accepted.
          items:
            $ref: '#/components/schemas/Gap'
        totals:
          type: object
          description: By currency. `charges`, `lines` and `units` each add up to this.
          additionalProperties:
            type: string
            pattern: ^-?[0-9]+(\.[0-9]+)?$
        charges:
          type: array
          description: Its items of the run.
          items:
            $ref: '#/components/schemas/Charged'
        lines:
          type: array
          description: By reason, charge and price.
          items:
            $ref: '#/components/schemas/StatementLine'
        units:
          type: array
          description: Net of what the run reverses.
          items:
            $ref: '#/components/schemas/StatementUnit'
        adjustments:
          type: array
          description: The periods behind the lines that are not `new`.
          items:
            $ref: '#/components/schemas/StatementAdjustment'
        estimates:
          type: array
          description: Its own readings that this run bills on an estimate.
          items:
            $ref: '#/components/schemas/StatementEstimate'
        doubts:
          type: array
          description: Of the settlements that are billed, and not those reversed. Empty if all are exact.
          items:
            $ref: '#/components/schemas/RunDoubt'
      required:
      - adjustments
      - billed_at
      - billing_run
      - charges
      - doubts
      - estimates
      - from
      - gaps
      - lines
      - market
      - participant
      - timezone
      - to
      - totals
      - units
      additionalProperties: true
    JournalEntry:
      type: object
      properties:
        account:
          type: string
          description: '`receivable:PARTICIPANT`, `payable:OWNER` or `income:CHARGE`.'
        debit:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        credit:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        currency:
          type: string
        party:
          type:
          - string
          - 'null'
          description: The participant or the owner.
        charge:
          type: string
          enum:
          - loss
          - usage
          - trm
          - cost
        month:
          type:
          - string
          - 'null'
          description: For periods before the run's span.
      required:
      - account
      - charge
      - credit
      - currency
      - debit
      - month
      - party
      additionalProperties: true
    JournalEntryPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/JournalEntry'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    StudyRequest:
      type: object
      properties:
        tariffs:
          type: object
          description: By name. Each takes the place of the periods' own tariff.
          additionalProperties:
            $ref: '#/components/schemas/Tariff'
        sample:
          default: null
          type:
          - integer
          - 'null'
          minimum: 2
          maximum: 1000000
          description: Estimate the totals from this many periods.
        seed:
          default: 0
          type: integer
          minimum: 0
          maximum: 1000000000
          description: Another draws another sample.
        from:
          type: string
          description: Periods that start at or after this. A time with an offset, or a date, which is
            its midnight in `timezone`.
        to:
          type: string
          description: Periods that start before this. A time with an offset, or a date, which is its
            midnight in `timezone`.
        timezone:
          default: null
          type:
          - string
          - 'null'
          examples:
          - Europe/Berlin
          description: Where days and months are counted; UTC by default.
        market:
          default: default
          type:
          - string
          - integer
          maxLength: 128
          description: 'With `from` and `to`: its billed periods, or with none, its register''s complete
            ones.'
        billed_prices:
          default: false
          type: boolean
          description: Keep each period's `price_per_mwh` as it was billed, over any tariff's.
        batch:
          type: object
          description: 'In place of `market`, `from` and `to`: a batch, which needs no tariff. Each of
            its periods may have a `weight`, the number of times that it counts.'
          additionalProperties: {}
      required:
      - tariffs
      additionalProperties: false
    StudyAsked:
      type: object
      properties:
        from:
          type:
          - string
          - 'null'
          format: date-time
          description: Of a market's span. Null for a batch, as `to` is.
        to:
          type:
          - string
          - 'null'
          format: date-time
        timezone:
          type: string
          description: Where its days and months are counted.
        billed_prices:
          type: boolean
          description: Whether each period keeps its prices per MWh as they were billed.
        tariffs:
          type: array
          description: Their names, in the order given.
          items:
            type: string
      required:
      - billed_prices
      - from
      - tariffs
      - timezone
      - to
      additionalProperties: true
    BilledSpan:
      type: object
      properties:
        from:
          type: string
          format: date-time
        to:
          type: string
          format: date-time
        gaps:
          type: array
          items:
            $ref: '#/components/schemas/Gap'
      required:
      - from
      - gaps
      - to
      additionalProperties: true
    StudiedPeriods:
      type: object
      properties:
        periods:
          type: integer
        sampled:
          type:
          - integer
          - 'null'
        succeeded:
          type: integer
        failed:
          type: integer
      required:
      - failed
      - periods
      - sampled
      - succeeded
      additionalProperties: true
    StudiedEnergy:
      type: object
      properties:
        mwh:
          type: number
        charge:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
      required:
      - charge
      - mwh
      additionalProperties: true
    StudiedCost:
      type: object
      properties:
        charge:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
      required:
      - charge
      additionalProperties: true
    StudiedTotals:
      type: object
      properties:
        loss:
          $ref: '#/components/schemas/StudiedEnergy'
        usage:
          $ref: '#/components/schemas/StudiedEnergy'
        trm:
          $ref: '#/components/schemas/StudiedEnergy'
        cost:
          $ref: '#/components/schemas/StudiedCost'
        total:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        mwh:
          type: number
          description: Given and taken, as solved.
        per_mwh:
          type:
          - string
          - 'null'
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        change:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          description: From the baseline. It is positive for one who would pay more.
        change_per_mwh:
          type:
          - string
          - 'null'
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        change_percent:
          type:
          - number
          - 'null'
          description: Null where the baseline is zero.
        standard_error:
          type:
          - string
          - 'null'
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          description: Of `total`, in a sample.
        change_standard_error:
          type:
          - string
          - 'null'
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        generators:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        loads:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
      required:
      - change
      - change_per_mwh
      - change_percent
      - change_standard_error
      - cost
      - generators
      - loads
      - loss
      - mwh
      - per_mwh
      - standard_error
      - total
      - trm
      - usage
      additionalProperties: true
    StudiedChanges:
      type: object
      properties:
        participants:
          type: integer
        change:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        largest:
          type: array
          description: Up to five participants, the largest change first.
          items:
            type: string
      required:
      - change
      - largest
      - participants
      additionalProperties: true
    StudiedDays:
      type: object
      properties:
        mean:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        standard_deviation:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        min:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        max:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
      required:
      - max
      - mean
      - min
      - standard_deviation
      additionalProperties: true
    StudiedParticipant:
      type: object
      properties:
        loss:
          $ref: '#/components/schemas/StudiedEnergy'
        usage:
          $ref: '#/components/schemas/StudiedEnergy'
        trm:
          $ref: '#/components/schemas/StudiedEnergy'
        cost:
          $ref: '#/components/schemas/StudiedCost'
        total:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        mwh:
          type: number
          description: Given and taken, as solved.
        per_mwh:
          type:
          - string
          - 'null'
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        change:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          description: From the baseline. It is positive for one who would pay more.
        change_per_mwh:
          type:
          - string
          - 'null'
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        change_percent:
          type:
          - number
          - 'null'
          description: Null where the baseline is zero.
        standard_error:
          type:
          - string
          - 'null'
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          description: Of `total`, in a sample.
        change_standard_error:
          type:
          - string
          - 'null'
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        id:
          type: string
        daily:
          description: Of a day's total. Null with a sample or with weights.
          anyOf:
          - $ref: '#/components/schemas/StudiedDays'
          - type: 'null'
      required:
      - change
      - change_per_mwh
      - change_percent
      - change_standard_error
      - cost
      - daily
      - id
      - loss
      - mwh
      - per_mwh
      - standard_error
      - total
      - trm
      - usage
      additionalProperties: true
    StudiedTariff:
      type: object
      properties:
        id:
          type: string
        tariff:
          $ref: '#/components/schemas/Tariff'
        totals:
          $ref: '#/components/schemas/StudiedTotals'
        pay_more:
          $ref: '#/components/schemas/StudiedChanges'
        pay_less:
          $ref: '#/components/schemas/StudiedChanges'
        participants:
          type: array
          items:
            $ref: '#/components/schemas/StudiedParticipant'
      required:
      - id
      - participants
      - pay_less
      - pay_more
      - tariff
      - totals
      additionalProperties: true
    FailedPeriod:
      type: object
      properties:
        position:
          type: integer
          description: In the batch's `periods`, or among the span's, from 0.
        start:
          type:
          - string
          - 'null'
          format: date-time
        code:
          type: string
        detail:
          type: string
        tariff:
          type:
          - string
          - 'null'
          description: The first under which it failed.
      required:
      - code
      - detail
      - position
      - start
      additionalProperties: true
    StudyWarning:
      type: object
      properties:
        code:
          type: string
        start:
          type: string
          format: date-time
        tariff:
          type: string
        detail:
          type: string
      required:
      - code
      - detail
      - start
      - tariff
      additionalProperties: true
    StudyResult:
      type: object
      properties:
        currency:
          type: string
        timezone:
          type: string
        baseline:
          type:
          - string
          - 'null'
          description: The tariff that changes are from, or null for what was billed.
        span:
          description: Of a market, with the times that are left out. Null for a batch.
          anyOf:
          - $ref: '#/components/schemas/BilledSpan'
          - type: 'null'
        first_day:
          type: string
        last_day:
          type: string
        counts:
          $ref: '#/components/schemas/StudiedPeriods'
        tariffs:
          type: array
          items:
            $ref: '#/components/schemas/StudiedTariff'
        failed:
          type: array
          description: They are left out of every tariff alike.
          items:
            $ref: '#/components/schemas/FailedPeriod'
        warnings:
          type: array
          description: For each code, one period that has it.
          items:
            $ref: '#/components/schemas/StudyWarning'
      required:
      - baseline
      - counts
      - currency
      - failed
      - first_day
      - last_day
      - span
      - tariffs
      - timezone
      - warnings
      additionalProperties: true
    Study:
      type: object
      properties:
        id:
          type: string
        status:
          type: string
          enum:
          - queued
          - running
          - succeeded
          - failed
          - cancelled
          - void
        progress:
          $ref: '#/components/schemas/Progress'
        error:
          anyOf:
          - $ref: '#/components/schemas/Failure'
          - type: 'null'
        submitted_at:
          type: string
          format: date-time
        submitted_by:
          type:
          - string
          - 'null'
          description: A key's id.
        finished_at:
          type:
          - string
          - 'null'
          format: date-time
        cancelled_by:
          type:
          - string
          - 'null'
        market:
          type: string
        asked:
          $ref: '#/components/schemas/StudyAsked'
        result:
          anyOf:
          - $ref: '#/components/schemas/StudyResult'
          - type: 'null'
      required:
      - asked
      - cancelled_by
      - error
      - finished_at
      - id
      - market
      - progress
      - result
      - status
      - submitted_at
      - submitted_by
      additionalProperties: true
    StudySummary:
      type: object
      properties:
        id:
          type: string
        status:
          type: string
          enum:
          - queued
          - running
          - succeeded
          - failed
          - cancelled
          - void
        progress:
          $ref: '#/components/schemas/Progress'
        error:
          anyOf:
          - $ref: '#/components/schemas/Failure'
          - type: 'null'
        submitted_at:
          type: string
          format: date-time
        submitted_by:
          type:
          - string
          - 'null'
          description: A key's id.
        finished_at:
          type:
          - string
          - 'null'
          format: date-time
        cancelled_by:
          type:
          - string
          - 'null'
        market:
          type: string
        asked:
          $ref: '#/components/schemas/StudyAsked'
      required:
      - asked
      - cancelled_by
      - error
      - finished_at
      - id
      - market
      - progress
      - status
      - submitted_at
      - submitted_by
      additionalProperties: true
    StudySummaryPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/StudySummary'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    StudyDay:
      type: object
      properties:
        loss:
          $ref: '#/components/schemas/StudiedEnergy'
        usage:
          $ref: '#/components/schemas/StudiedEnergy'
        trm:
          $ref: '#/components/schemas/StudiedEnergy'
        cost:
          $ref: '#/components/schemas/StudiedCost'
        total:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        mwh:
          type: number
          description: Given and taken, as solved.
        per_mwh:
          type:
          - string
          - 'null'
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        change:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          description: From the baseline. It is positive for one who would pay more.
        change_per_mwh:
          type:
          - string
          - 'null'
          pattern: ^-?[0-9]+(\.[0-9]+)?$
        change_percent:
          type:
          - number
          - 'null'
          description: Null where the baseline is zero.
        day:
          type: string
        tariff:
          type: string
        participant:
          type:
          - string
          - 'null'
        currency:
          type: string
        periods:
          type: integer
      required:
      - change
      - change_per_mwh
      - change_percent
      - cost
      - currency
      - day
      - loss
      - mwh
      - participant
      - per_mwh
      - periods
      - tariff
      - total
      - trm
      - usage
      additionalProperties: true
    StudyDayPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/StudyDay'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    FactorSetRequest:
      type: object
      properties:
        by:
          default: unit
          type: string
          enum:
          - unit
          - zone
          description: What has a factor.
        reference:
          default: slack
          oneOf:
          - type: string
            enum:
            - slack
            - load
          - type: object
            properties:
              bus:
                type: string
            required:
            - bus
          description: 'Who takes up one more MW: the slack, all loads in proportion, or one bus.'
        flow_model:
          default: ac
          type: string
          enum:
          - ac
          - dc
          description: The DC loss is Σ r × flow².
        scale:
          default: 1.0
          type: number
          minimum: 0
          maximum: 2
          description: 'Multiplies every factor: 0.5 turns marginal into average.'
        seasons:
          type: object
          description: The months of each season, from 1 for January.
          additionalProperties:
            type: array
            items:
              type: integer
              minimum: 1
              maximum: 12
        timezone:
          default: null
          type:
          - string
          - 'null'
          examples:
          - Europe/Berlin
          description: Where days and months are counted; UTC by default.
        from:
          type: string
          description: Periods that start at or after this. A time with an offset, or a date, which is
            its midnight in `timezone`.
        to:
          type: string
          description: Periods that start before this. A time with an offset, or a date, which is its
            midnight in `timezone`.
        market:
          default: default
          type:
          - string
          - integer
          maxLength: 128
          description: 'With `from` and `to`: its billed periods, or with none, its register''s complete
            ones.'
        billed_prices:
          default: false
          type: boolean
          description: Keep each period's `price_per_mwh` as it was billed, over any tariff's.
        batch:
          type: object
          description: 'In place of `market`, `from` and `to`: a batch, which needs no tariff. Each of
            its periods may have a `weight`, the number of times that it counts.'
          additionalProperties: {}
      additionalProperties: false
    FactorSetAsked:
      type: object
      properties:
        from:
          type:
          - string
          - 'null'
          format: date-time
          description: Of a market's span. Null for a batch, as `to` is.
        to:
          type:
          - string
          - 'null'
          format: date-time
        timezone:
          type: string
          description: Where its days and months are counted.
        billed_prices:
          type: boolean
          description: Whether each period keeps its prices per MWh as they were billed.
        by:
          type: string
          enum:
          - unit
          - zone
        reference:
          description: As it was asked for.
        flow_model:
          type: string
          enum:
          - ac
          - dc
        scale:
          type: number
        seasons:
          type: object
          description: The months of each.
          additionalProperties:
            type: array
            items:
              type: integer
      required:
      - billed_prices
      - by
      - flow_model
      - from
      - reference
      - scale
      - seasons
      - timezone
      - to
      additionalProperties: true
    FactorSetPeriods:
      type: object
      properties:
        periods:
          type: integer
        succeeded:
          type: integer
        failed:
          type: integer
      required:
      - failed
      - periods
      - succeeded
      additionalProperties: true
    SetFactor:
      type: object
      properties:
        id:
          type: string
          description: Of the unit or the zone.
        season:
          type: string
        factor:
          type: number
          description: 'MW of loss for each MW injected: the mean by MWh, times `scale`.'
        mwh:
          type: number
          description: Given and taken. If it is 0, the factor is the mean by time.
        min:
          type: number
          description: Of the periods' own factors, times `scale`.
        max:
          type: number
        factor_generating:
          type: number
          description: Only of a unit that both gave and took, like the next.
        factor_consuming:
          type: number
      required:
      - factor
      - id
      - max
      - min
      - mwh
      - season
      additionalProperties: true
    BacktestLoss:
      type: object
      properties:
        mwh:
          type: number
        charge:
          type:
          - string
          - 'null'
          pattern: ^-?[0-9]+(\.[0-9]+)?$
          description: At the loss price.
      required:
      - charge
      - mwh
      additionalProperties: true
    BacktestUnit:
      type: object
      properties:
        id:
          type: string
        by_factors:
          $ref: '#/components/schemas/BacktestLoss'
        marginal:
          description: By each period's own factor, times `scale`.
          $ref: '#/components/schemas/BacktestLoss'
        error:
          description: The first less the second.
          $ref: '#/components/schemas/BacktestLoss'
        rms_error_mw:
          type: number
          description: The root mean square of that, over the periods.
      required:
      - by_factors
      - error
      - id
      - marginal
      - rms_error_mw
      additionalProperties: true
    Backtest:
      type: object
      properties:
        currency:
          type:
          - string
          - 'null'
          description: Null unless the periods have a loss price, in one currency.
        loss:
          $ref: '#/components/schemas/BacktestLoss'
        surplus:
          description: What the factors, with no offsets, would have collected beyond the loss.
          $ref: '#/components/schemas/BacktestLoss'
        marginal_surplus:
          description: The same for each period's own factors.
          $ref: '#/components/schemas/BacktestLoss'
        relative_error:
          type: number
          description: The root mean square of all errors, over that of the marginal losses.
        units:
          type: array
          items:
            $ref: '#/components/schemas/BacktestUnit'
      required:
      - currency
      - loss
      - marginal_surplus
      - relative_error
      - surplus
      - units
      additionalProperties: true
    FactorSetResult:
      type: object
      properties:
        by:
          type: string
          enum:
          - unit
          - zone
        reference:
          description: As it was asked for.
        flow_model:
          type: string
          enum:
          - ac
          - dc
        scale:
          type: number
        seasons:
          type: object
          description: The months of each.
          additionalProperties:
            type: array
            items:
              type: integer
        timezone:
          type: string
        span:
          description: Of a market, with the times that are left out. Null for a batch.
          anyOf:
          - $ref: '#/components/schemas/BilledSpan'
          - type: 'null'
        counts:
          $ref: '#/components/schemas/FactorSetPeriods'
        factors:
          type: array
          items:
            $ref: '#/components/schemas/SetFactor'
        backtest:
          $ref: '#/components/schemas/Backtest'
        failed:
          type: array
          description: They are in no factor.
          items:
            $ref: '#/components/schemas/FailedPeriod'
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Warning'
      required:
      - backtest
      - by
      - counts
      - factors
      - failed
      - flow_model
      - reference
      - scale
      - seasons
      - span
      - timezone
      - warnings
      additionalProperties: true
    FactorSet:
      type: object
      properties:
        id:
          type: string
        status:
          type: string
          enum:
          - queued
          - running
          - succeeded
          - failed
          - cancelled
          - void
        progress:
          $ref: '#/components/schemas/Progress'
        error:
          anyOf:
          - $ref: '#/components/schemas/Failure'
          - type: 'null'
        submitted_at:
          type: string
          format: date-time
        submitted_by:
          type:
          - string
          - 'null'
          description: A key's id.
        finished_at:
          type:
          - string
          - 'null'
          format: date-time
        cancelled_by:
          type:
          - string
          - 'null'
        market:
          type: string
        asked:
          $ref: '#/components/schemas/FactorSetAsked'
        result:
          anyOf:
          - $ref: '#/components/schemas/FactorSetResult'
          - type: 'null'
      required:
      - asked
      - cancelled_by
      - error
      - finished_at
      - id
      - market
      - progress
      - result
      - status
      - submitted_at
      - submitted_by
      additionalProperties: true
    FactorSetSummary:
      type: object
      properties:
        id:
          type: string
        status:
          type: string
          enum:
          - queued
          - running
          - succeeded
          - failed
          - cancelled
          - void
        progress:
          $ref: '#/components/schemas/Progress'
        error:
          anyOf:
          - $ref: '#/components/schemas/Failure'
          - type: 'null'
        submitted_at:
          type: string
          format: date-time
        submitted_by:
          type:
          - string
          - 'null'
          description: A key's id.
        finished_at:
          type:
          - string
          - 'null'
          format: date-time
        cancelled_by:
          type:
          - string
          - 'null'
        market:
          type: string
        asked:
          $ref: '#/components/schemas/FactorSetAsked'
      required:
      - asked
      - cancelled_by
      - error
      - finished_at
      - id
      - market
      - progress
      - status
      - submitted_at
      - submitted_by
      additionalProperties: true
    FactorSetSummaryPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/FactorSetSummary'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    KeyRequest:
      type: object
      properties:
        name:
          type:
          - string
          - integer
          maxLength: 128
          description: Who or what will hold it.
        role:
          type: string
          enum:
          - operator
          - submitter
          - billing
          - participant
          - meter_agent
        participant:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
          description: 'For that role only: whose charges it reads.'
        markets:
          type:
          - array
          - 'null'
          default: null
          minItems: 1
          maxItems: 1000
          description: It works in these alone. By default, in every market.
          items:
            type:
            - string
            - integer
            maxLength: 128
      required:
      - name
      - role
      additionalProperties: false
    NewKey:
      type: object
      properties:
        id:
          type: string
        created_at:
          type: string
          format: date-time
        created_by:
          type: string
        name:
          type: string
        role:
          type: string
          enum:
          - operator
          - submitter
          - billing
          - participant
          - meter_agent
        participant:
          type:
          - string
          - 'null'
        markets:
          type:
          - array
          - 'null'
          description: It works in these alone. Null for every market.
          items:
            type: string
        revoked_at:
          type:
          - string
          - 'null'
          format: date-time
        revoked_by:
          type:
          - string
          - 'null'
        key:
          type: string
          description: 'Keep it: only its hash is stored.'
      required:
      - created_at
      - created_by
      - id
      - key
      - markets
      - name
      - participant
      - revoked_at
      - revoked_by
      - role
      additionalProperties: true
    Key:
      type: object
      properties:
        id:
          type: string
        created_at:
          type: string
          format: date-time
        created_by:
          type: string
        name:
          type: string
        role:
          type: string
          enum:
          - operator
          - submitter
          - billing
          - participant
          - meter_agent
        participant:
          type:
          - string
          - 'null'
        markets:
          type:
          - array
          - 'null'
          description: It works in these alone. Null for every market.
          items:
            type: string
        revoked_at:
          type:
          - string
          - 'null'
          format: date-time
        revoked_by:
          type:
          - string
          - 'null'
      required:
      - created_at
      - created_by
      - id
      - markets
      - name
      - participant
      - revoked_at
      - revoked_by
      - role
      additionalProperties: true
    KeyPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/Key'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    Identity:
      type: object
      properties:
        key_id:
          type: string
        role:
          type: string
          enum:
          - operator
          - submitter
          - billing
          - participant
          - meter_agent
        participant:
          type:
          - string
          - 'null'
        markets:
          type:
          - array
          - 'null'
          description: It works in these alone. Null for every market.
          items:
            type: string
      required:
      - key_id
      - markets
      - participant
      - role
      additionalProperties: true
    WebhookRequest:
      type: object
      properties:
        url:
          type:
          - string
          - integer
          maxLength: 2000
          description: On a host in GRIDTALLY_WEBHOOK_HOSTS.
        events:
          type: array
          default:
          - settlement.finished
          - batch.finished
          minItems: 1
          items:
            type: string
            enum:
            - settlement.finished
            - batch.finished
            - billing_run.created
            - period.stale
        market:
          default: null
          type:
          - string
          - integer
          - 'null'
          maxLength: 128
          description: By default, every market.
      required:
      - url
      additionalProperties: false
    NewWebhook:
      type: object
      properties:
        id:
          type: string
        created_at:
          type: string
          format: date-time
        created_by:
          type: string
        url:
          type: string
        events:
          type: array
          items:
            type: string
        market:
          type:
          - string
          - 'null'
        removed_at:
          type:
          - string
          - 'null'
          format: date-time
        secret:
          type: string
          description: For the Standard Webhooks signature.
      required:
      - created_at
      - created_by
      - events
      - id
      - market
      - removed_at
      - secret
      - url
      additionalProperties: true
    Webhook:
      type: object
      properties:
        id:
          type: string
        created_at:
          type: string
          format: date-time
        created_by:
          type: string
        url:
          type: string
        events:
          type: array
          items:
            type: string
        market:
          type:
          - string
          - 'null'
        removed_at:
          type:
          - string
          - 'null'
          format: date-time
      required:
      - created_at
      - created_by
      - events
      - id
      - market
      - removed_at
      - url
      additionalProperties: true
    WebhookPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/Webhook'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    Attempt:
      type: object
      properties:
        at:
          type: string
          format: date-time
        status_code:
          type:
          - integer
          - 'null'
        error:
          type:
          - string
          - 'null'
      required:
      - at
      - error
      - status_code
      additionalProperties: true
    Delivery:
      type: object
      properties:
        id:
          type: string
          description: 'The `webhook-id` header: the same on every attempt.'
        event:
          type: string
        subject_id:
          type: string
          description: The id of what the event tells of.
        status:
          type: string
          enum:
          - pending
          - delivered
          - failed
        due_at:
          type:
          - string
          - 'null'
          format: date-time
          description: When it is next tried.
        attempts:
          type: array
          items:
            $ref: '#/components/schemas/Attempt'
      required:
      - attempts
      - due_at
      - event
      - id
      - status
      - subject_id
      additionalProperties: true
    DeliveryPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/Delivery'
        next:
          type:
          - string
          - 'null'
          description: The `cursor` of the next page, or null on the last.
      required:
      - items
      - next
      additionalProperties: true
    Health:
      type: object
      properties:
        status:
          type: string
      required:
      - status
      additionalProperties: true
    Checks:
      type: object
      properties:
        database:
          type: string
        broker:
          type: string
        worker:
          type: string
      required:
      - broker
      - database
      - worker
      additionalProperties: true
    Readiness:
      type: object
      properties:
        status:
          type: string
        checks:
          $ref: '#/components/schemas/Checks'
      required:
      - checks
      - status
      additionalProperties: true
  responses:
    DEFAULT_ERROR:
      description: An error, with a stable `code`.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: Unprocessable Entity
            status: 422
            code: invalid_input
            detail: 'Reading for ''citty'': The network has no unit ''citty''. Correct the id, or add
              the unit. Did you mean ''city''? See ''errors'' for this and 1 more.'
            errors:
            - pointer: /readings/1/unit
              detail: 'Reading for ''citty'': The network has no unit ''citty''. Correct the id, or add
                the unit. Did you mean ''city''?'
            - pointer: /readings
              detail: Unit 'city' is in service but has no reading. Add one, take it out of service, or
                set 'missing_readings' to 'zero' or 'network'.
    UNPROCESSABLE_ENTITY:
      description: The input has faults. `errors` lists them all.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: Unprocessable Entity
            status: 422
            code: invalid_input
            detail: 'Reading for ''citty'': The network has no unit ''citty''. Correct the id, or add
              the unit. Did you mean ''city''? See ''errors'' for this and 1 more.'
            errors:
            - pointer: /readings/1/unit
              detail: 'Reading for ''citty'': The network has no unit ''citty''. Correct the id, or add
                the unit. Did you mean ''city''?'
            - pointer: /readings
              detail: Unit 'city' is in service but has no reading. Add one, take it out of service, or
                set 'missing_readings' to 'zero' or 'network'.
  securitySchemes:
    key:
      type: http
      scheme: bearer
