# The scenarios of the MCP conformance suite that the gateway fails, by revision. Each needs a
# session that one replica holds, and the gateway keeps none.
2026-07-28: {}
2025-11-25:
  tools-call-sampling: The client answers in a second POST, which must find the waiting call.
  tools-call-elicitation: The user's answer comes in a second POST, which must find the waiting call.
  elicitation-sep1034-defaults: An elicitation, answered in a second POST.
  elicitation-sep1330-enums: An elicitation, answered in a second POST.
  server-sse-multiple-streams: Before 2026-07-28 it stops unless the server gives out a session id.
  resources-subscribe: A subscription outlives its request, and reports on the session's stream.
  resources-unsubscribe: There is no subscription to end.
