-- CreateSchema
CREATE SCHEMA IF NOT EXISTS "public";

-- CreateEnum
CREATE TYPE "ProjectType" AS ENUM ('ai_gateway', 'ai_wrapper', 'api_gateway', 'mcp_gateway');

-- CreateEnum
CREATE TYPE "ProjectEnv" AS ENUM ('dev', 'staging', 'prod');

-- CreateEnum
CREATE TYPE "OAuthGrant" AS ENUM ('authorization_code', 'client_credentials');

-- CreateEnum
CREATE TYPE "Role" AS ENUM ('super_admin', 'admin', 'viewer');

-- CreateEnum
CREATE TYPE "TokenEnv" AS ENUM ('live', 'test');

-- CreateTable
CREATE TABLE "token_last_uses" (
    "token_id" INTEGER NOT NULL,
    "last_used_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "token_last_uses_pkey" PRIMARY KEY ("token_id")
);

-- CreateTable
CREATE TABLE "outbox" (
    "id" UUID NOT NULL,
    "entry" JSONB NOT NULL,
    "invalidates" TEXT[],
    "published" BOOLEAN NOT NULL DEFAULT false,
    "relay_at" TIMESTAMPTZ(3) NOT NULL DEFAULT (now() + '00:00:01'::interval),

    CONSTRAINT "outbox_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "gateway_settings" (
    "id" INTEGER NOT NULL DEFAULT 1,
    "management_api" BOOLEAN NOT NULL DEFAULT false,
    "mcp_control_plane" BOOLEAN NOT NULL DEFAULT false,
    "key_fingerprint" TEXT,

    CONSTRAINT "gateway_settings_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "projects" (
    "id" SERIAL NOT NULL,
    "uuid" UUID NOT NULL,
    "organization_id" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "project_type" "ProjectType" NOT NULL,
    "env" "ProjectEnv" NOT NULL DEFAULT 'prod',
    "is_active" BOOLEAN NOT NULL DEFAULT true,
    "cors_origins" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "log_bodies" BOOLEAN NOT NULL DEFAULT false,
    "monthly_budget_usd" DECIMAL(24,12),
    "guardrails" JSONB NOT NULL DEFAULT '{}',
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "projects_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "credentials" (
    "id" SERIAL NOT NULL,
    "uuid" UUID NOT NULL,
    "organization_id" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "provider" TEXT NOT NULL,
    "secret_sealed" TEXT,
    "base_url" TEXT,
    "options" JSONB NOT NULL DEFAULT '{}',
    "is_active" BOOLEAN NOT NULL DEFAULT true,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "credentials_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "prices" (
    "id" SERIAL NOT NULL,
    "uuid" UUID NOT NULL,
    "provider" TEXT NOT NULL,
    "model" TEXT NOT NULL,
    "input" DECIMAL(24,12) NOT NULL,
    "output" DECIMAL(24,12) NOT NULL,
    "cache_read" DECIMAL(24,12),
    "cache_write" DECIMAL(24,12),
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "prices_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "project_providers" (
    "id" SERIAL NOT NULL,
    "uuid" UUID NOT NULL,
    "project_id" INTEGER NOT NULL,
    "provider" TEXT NOT NULL,
    "credential_id" INTEGER NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "project_providers_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "aliases" (
    "id" SERIAL NOT NULL,
    "uuid" UUID NOT NULL,
    "project_id" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "credential_id" INTEGER,
    "provider_model" TEXT,
    "targets" JSONB NOT NULL DEFAULT '[]',
    "failover" JSONB NOT NULL DEFAULT '[]',
    "system_prompt" TEXT,
    "temperature" DOUBLE PRECISION,
    "top_p" DOUBLE PRECISION,
    "max_tokens" INTEGER,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "aliases_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "endpoints" (
    "id" SERIAL NOT NULL,
    "uuid" UUID NOT NULL,
    "project_id" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "slug" TEXT NOT NULL,
    "description" TEXT,
    "is_active" BOOLEAN NOT NULL DEFAULT true,
    "expose_as_mcp_tool" BOOLEAN NOT NULL DEFAULT false,
    "credential_id" INTEGER NOT NULL,
    "provider_model" TEXT NOT NULL,
    "failover" JSONB NOT NULL DEFAULT '[]',
    "timeout_seconds" INTEGER,
    "prompt" TEXT,
    "user_prompt_template" TEXT,
    "temperature" DOUBLE PRECISION,
    "top_p" DOUBLE PRECISION,
    "max_output_tokens" INTEGER,
    "input_schema" JSON,
    "output_schema" JSON,
    "streaming_enabled" BOOLEAN NOT NULL DEFAULT true,
    "session_ttl_seconds" INTEGER,
    "session_max_messages" INTEGER,
    "session_max_tokens" INTEGER,
    "cache_ttl_seconds" INTEGER,
    "guardrails" JSONB NOT NULL DEFAULT '{}',
    "rate_limit_per_minute" INTEGER,
    "rate_limit_per_hour" INTEGER,
    "usage_hard_limit_tokens" INTEGER,
    "monthly_budget_usd" DECIMAL(24,12),
    "estimated_cost_per_1k_tokens_usd" DECIMAL(24,12),
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "endpoints_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "proxies" (
    "id" SERIAL NOT NULL,
    "uuid" UUID NOT NULL,
    "project_id" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "slug" TEXT NOT NULL,
    "upstream_url" TEXT NOT NULL,
    "is_active" BOOLEAN NOT NULL DEFAULT true,
    "allowed_methods" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "forward_headers" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "blocked_headers" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "inject_headers_sealed" TEXT,
    "oauth_connection_id" INTEGER,
    "timeout_seconds" INTEGER NOT NULL DEFAULT 30,
    "rate_limit_per_minute" INTEGER,
    "rate_limit_per_hour" INTEGER,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "proxies_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "mcp_servers" (
    "id" SERIAL NOT NULL,
    "uuid" UUID NOT NULL,
    "project_id" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "prefix" TEXT NOT NULL,
    "url" TEXT NOT NULL,
    "secret_sealed" TEXT,
    "oauth_connection_id" INTEGER,
    "timeout_seconds" INTEGER NOT NULL DEFAULT 30,
    "allowed_tools" JSONB,
    "is_active" BOOLEAN NOT NULL DEFAULT true,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "mcp_servers_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "oauth_connections" (
    "id" SERIAL NOT NULL,
    "uuid" UUID NOT NULL,
    "project_id" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "grant" "OAuthGrant" NOT NULL,
    "authorization_url" TEXT,
    "token_url" TEXT NOT NULL,
    "client_id" TEXT NOT NULL,
    "client_secret_sealed" TEXT,
    "scopes" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "audience" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "oauth_connections_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "webhooks" (
    "id" SERIAL NOT NULL,
    "uuid" UUID NOT NULL,
    "project_id" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "url" TEXT NOT NULL,
    "events" TEXT[],
    "secret_sealed" TEXT NOT NULL,
    "is_active" BOOLEAN NOT NULL DEFAULT true,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "webhooks_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "organizations" (
    "id" SERIAL NOT NULL,
    "uuid" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "guardrails" JSONB NOT NULL DEFAULT '{}',
    "workspace_url" TEXT,
    "workspace_headers_sealed" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "organizations_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "users" (
    "id" SERIAL NOT NULL,
    "uuid" UUID NOT NULL,
    "organization_id" INTEGER NOT NULL,
    "email" TEXT NOT NULL,
    "password_hash" TEXT,
    "role" "Role" NOT NULL,
    "is_active" BOOLEAN NOT NULL DEFAULT true,
    "session_epoch" INTEGER NOT NULL DEFAULT 0,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "users_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "api_tokens" (
    "id" SERIAL NOT NULL,
    "uuid" UUID NOT NULL,
    "project_id" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "token_hash" TEXT NOT NULL,
    "token_prefix" TEXT NOT NULL,
    "env" "TokenEnv" NOT NULL,
    "scopes" TEXT[],
    "is_active" BOOLEAN NOT NULL DEFAULT true,
    "revoked_at" TIMESTAMPTZ(3),
    "expires_at" TIMESTAMPTZ(3),
    "previous_hash" TEXT,
    "grace_ends_at" TIMESTAMPTZ(3),
    "subject_id" TEXT,
    "metadata" JSONB,
    "ip_allowlist" JSONB,
    "endpoint_ids" JSONB,
    "allowed_models" JSONB,
    "allowed_tools" JSONB,
    "rate_limit_per_minute" INTEGER,
    "rate_limit_per_hour" INTEGER,
    "monthly_budget_usd_cap" DECIMAL(24,12),
    "daily_budget_usd_cap" DECIMAL(24,12),
    "daily_token_cap" INTEGER,
    "created_by" UUID,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "api_tokens_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "retired_hashes" (
    "token_hash" TEXT NOT NULL,
    "retired_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "retired_hashes_pkey" PRIMARY KEY ("token_hash")
);

-- CreateIndex
CREATE INDEX "outbox_relay_at_idx" ON "outbox"("relay_at");

-- CreateIndex
CREATE UNIQUE INDEX "projects_uuid_key" ON "projects"("uuid");

-- CreateIndex
CREATE UNIQUE INDEX "projects_organization_id_name_key" ON "projects"("organization_id", "name");

-- CreateIndex
CREATE UNIQUE INDEX "credentials_uuid_key" ON "credentials"("uuid");

-- CreateIndex
CREATE UNIQUE INDEX "credentials_organization_id_name_key" ON "credentials"("organization_id", "name");

-- CreateIndex
CREATE UNIQUE INDEX "prices_uuid_key" ON "prices"("uuid");

-- CreateIndex
CREATE UNIQUE INDEX "prices_provider_model_key" ON "prices"("provider", "model");

-- CreateIndex
CREATE UNIQUE INDEX "project_providers_uuid_key" ON "project_providers"("uuid");

-- CreateIndex
CREATE UNIQUE INDEX "project_providers_project_id_provider_key" ON "project_providers"("project_id", "provider");

-- CreateIndex
CREATE UNIQUE INDEX "aliases_uuid_key" ON "aliases"("uuid");

-- CreateIndex
CREATE UNIQUE INDEX "aliases_project_id_name_key" ON "aliases"("project_id", "name");

-- CreateIndex
CREATE UNIQUE INDEX "endpoints_uuid_key" ON "endpoints"("uuid");

-- CreateIndex
CREATE UNIQUE INDEX "endpoints_project_id_slug_key" ON "endpoints"("project_id", "slug");

-- CreateIndex
CREATE UNIQUE INDEX "proxies_uuid_key" ON "proxies"("uuid");

-- CreateIndex
CREATE UNIQUE INDEX "proxies_project_id_slug_key" ON "proxies"("project_id", "slug");

-- CreateIndex
CREATE UNIQUE INDEX "mcp_servers_uuid_key" ON "mcp_servers"("uuid");

-- CreateIndex
CREATE UNIQUE INDEX "mcp_servers_project_id_name_key" ON "mcp_servers"("project_id", "name");

-- CreateIndex
CREATE UNIQUE INDEX "mcp_servers_project_id_prefix_key" ON "mcp_servers"("project_id", "prefix");

-- CreateIndex
CREATE UNIQUE INDEX "oauth_connections_uuid_key" ON "oauth_connections"("uuid");

-- CreateIndex
CREATE UNIQUE INDEX "oauth_connections_project_id_name_key" ON "oauth_connections"("project_id", "name");

-- CreateIndex
CREATE UNIQUE INDEX "webhooks_uuid_key" ON "webhooks"("uuid");

-- CreateIndex
CREATE UNIQUE INDEX "webhooks_project_id_name_key" ON "webhooks"("project_id", "name");

-- CreateIndex
CREATE UNIQUE INDEX "organizations_uuid_key" ON "organizations"("uuid");

-- CreateIndex
CREATE UNIQUE INDEX "organizations_name_key" ON "organizations"("name");

-- CreateIndex
CREATE UNIQUE INDEX "users_uuid_key" ON "users"("uuid");

-- CreateIndex
CREATE UNIQUE INDEX "users_email_key" ON "users"("email");

-- CreateIndex
CREATE INDEX "users_organization_id_id_idx" ON "users"("organization_id", "id");

-- CreateIndex
CREATE UNIQUE INDEX "api_tokens_uuid_key" ON "api_tokens"("uuid");

-- CreateIndex
CREATE UNIQUE INDEX "api_tokens_token_hash_key" ON "api_tokens"("token_hash");

-- CreateIndex
CREATE UNIQUE INDEX "api_tokens_previous_hash_key" ON "api_tokens"("previous_hash");

-- CreateIndex
CREATE INDEX "api_tokens_project_id_id_idx" ON "api_tokens"("project_id", "id");

-- CreateIndex
CREATE INDEX "api_tokens_project_id_subject_id_id_idx" ON "api_tokens"("project_id", "subject_id", "id");

-- AddForeignKey
ALTER TABLE "token_last_uses" ADD CONSTRAINT "token_last_uses_token_id_fkey" FOREIGN KEY ("token_id") REFERENCES "api_tokens"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "projects" ADD CONSTRAINT "projects_organization_id_fkey" FOREIGN KEY ("organization_id") REFERENCES "organizations"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "credentials" ADD CONSTRAINT "credentials_organization_id_fkey" FOREIGN KEY ("organization_id") REFERENCES "organizations"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "project_providers" ADD CONSTRAINT "project_providers_project_id_fkey" FOREIGN KEY ("project_id") REFERENCES "projects"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "project_providers" ADD CONSTRAINT "project_providers_credential_id_fkey" FOREIGN KEY ("credential_id") REFERENCES "credentials"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "aliases" ADD CONSTRAINT "aliases_project_id_fkey" FOREIGN KEY ("project_id") REFERENCES "projects"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "aliases" ADD CONSTRAINT "aliases_credential_id_fkey" FOREIGN KEY ("credential_id") REFERENCES "credentials"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "endpoints" ADD CONSTRAINT "endpoints_project_id_fkey" FOREIGN KEY ("project_id") REFERENCES "projects"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "endpoints" ADD CONSTRAINT "endpoints_credential_id_fkey" FOREIGN KEY ("credential_id") REFERENCES "credentials"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "proxies" ADD CONSTRAINT "proxies_project_id_fkey" FOREIGN KEY ("project_id") REFERENCES "projects"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "proxies" ADD CONSTRAINT "proxies_oauth_connection_id_fkey" FOREIGN KEY ("oauth_connection_id") REFERENCES "oauth_connections"("id") ON DELETE NO ACTION ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "mcp_servers" ADD CONSTRAINT "mcp_servers_project_id_fkey" FOREIGN KEY ("project_id") REFERENCES "projects"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "mcp_servers" ADD CONSTRAINT "mcp_servers_oauth_connection_id_fkey" FOREIGN KEY ("oauth_connection_id") REFERENCES "oauth_connections"("id") ON DELETE NO ACTION ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "oauth_connections" ADD CONSTRAINT "oauth_connections_project_id_fkey" FOREIGN KEY ("project_id") REFERENCES "projects"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "webhooks" ADD CONSTRAINT "webhooks_project_id_fkey" FOREIGN KEY ("project_id") REFERENCES "projects"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "users" ADD CONSTRAINT "users_organization_id_fkey" FOREIGN KEY ("organization_id") REFERENCES "organizations"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "api_tokens" ADD CONSTRAINT "api_tokens_project_id_fkey" FOREIGN KEY ("project_id") REFERENCES "projects"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- The rows that every gateway has
INSERT INTO "gateway_settings" ("id") VALUES (1);
INSERT INTO "organizations" ("uuid", "name") VALUES (gen_random_uuid(), 'Default');
