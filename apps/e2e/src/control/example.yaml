# One object of every kind. UPSTREAM is a loopback origin.
settings: { management_api: true, mcp_control_plane: true }
organizations:
  - name: Acme
    uuid: 0b6f1c52-7a43-4e0c-9d55-3f2a8e1d7c90
users:
  - { email: pat@acme.test, password: '${PAT_PASSWORD}', role: admin, organization: Acme }
credentials:
  - { name: Main, provider: openai, secret: '${MAIN_KEY}', base_url: '${UPSTREAM}/v1' }
  - { name: Spare, provider: bedrock, secret: '${SPARE_KEY}', options: { region: eu-west-1 } }
  - { name: Main, provider: echo, organization: Acme }
prices:
  - { provider: openai, model: house-model, input: 0.15, output: 0.6, cache_read: 0.075 }
projects:
  - name: Café
    uuid: 5c0ffee0-0000-4000-8000-000000000001
    project_type: ai_wrapper
    monthly_budget_usd: 12.5
    providers: [{ credential: Main }]
    aliases:
      - name: quick
        credential: Main
        provider_model: house-model
        temperature: 0
        failover: [{ credential: Spare, provider_model: 'eu.amazon.nova-lite-v1:0' }]
    guardrails:
      pii_filter: { enabled: true, mode: block, types: [email, iban] }
    webhooks:
      - { name: Alerts, url: '${UPSTREAM}/hook', events: ['token.*'], secret: '${HOOK_SECRET}' }
    tokens:
      - { name: Root, scopes: [admin], token: '${ROOT_TOKEN}' }
  - name: Desk
    organization: Acme
    project_type: ai_gateway
    endpoints:
      - name: Résumé Digest
        credential: Main
        provider_model: echo
        prompt: |
          Answer in one line.
          Keep $${braces} as they are.
        input_schema: { type: object, properties: { text: { type: string, pattern: '^\w+' } } }
  - name: Vendors
    project_type: api_gateway
    oauth_connections:
      - name: Ledger
        grant: client_credentials
        token_url: ${UPSTREAM}/token
        client_id: passgate
        client_secret: ${CLIENT_SECRET}
    proxies:
      - name: Invoices
        upstream_url: ${UPSTREAM}/invoices
        allowed_methods: [get, POST]
        inject_headers: { X-Api-Version: 2 }
        oauth_connection: Ledger
  - name: Toolbox
    project_type: mcp_gateway
    mcp_servers:
      - { name: Team Wiki, url: '${UPSTREAM}/mcp', secret: '${WIKI_KEY}' }
