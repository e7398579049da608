CREATE TABLE "grants" (
	"company_id" integer NOT NULL,
	"kind" text NOT NULL,
	"name" text NOT NULL,
	"granted_by" text NOT NULL,
	"granted_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "grants_company_id_kind_name_pk" PRIMARY KEY("company_id","kind","name")
);
--> statement-breakpoint
CREATE TABLE "members" (
	"company_id" integer NOT NULL,
	"user_id" text NOT NULL,
	"role" text NOT NULL,
	CONSTRAINT "members_user_id_company_id_pk" PRIMARY KEY("user_id","company_id")
);
--> statement-breakpoint
CREATE TABLE "password_attempts" (
	"key" text PRIMARY KEY NOT NULL,
	"count" integer NOT NULL,
	"expires_at" timestamp with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "tokens" (
	"hash" text PRIMARY KEY NOT NULL,
	"company_id" integer NOT NULL,
	"name" text NOT NULL,
	"role" text NOT NULL,
	"created_by" text NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"expires_at" timestamp with time zone,
	"last_used_at" timestamp with time zone,
	CONSTRAINT "tokens_companyId_name_unique" UNIQUE("company_id","name")
);
--> statement-breakpoint
CREATE TABLE "user_accounts" (
	"id" text PRIMARY KEY NOT NULL,
	"user_id" text NOT NULL,
	"provider_id" text NOT NULL,
	"account_id" text NOT NULL,
	"password" text,
	"access_token" text,
	"refresh_token" text,
	"id_token" text,
	"access_token_expires_at" timestamp with time zone,
	"refresh_token_expires_at" timestamp with time zone,
	"scope" text,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "user_accounts_providerId_accountId_unique" UNIQUE("provider_id","account_id")
);
--> statement-breakpoint
CREATE TABLE "user_sessions" (
	"id" text PRIMARY KEY NOT NULL,
	"user_id" text NOT NULL,
	"token" text NOT NULL,
	"ip_address" text,
	"user_agent" text,
	"expires_at" timestamp with time zone NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "user_sessions_token_unique" UNIQUE("token")
);
--> statement-breakpoint
CREATE TABLE "users" (
	"id" text PRIMARY KEY NOT NULL,
	"name" text NOT NULL,
	"email" text NOT NULL,
	"email_verified" boolean DEFAULT false NOT NULL,
	"image" text,
	"is_administrator" boolean DEFAULT false NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "users_email_unique" UNIQUE("email")
);
--> statement-breakpoint
CREATE TABLE "verifications" (
	"id" text PRIMARY KEY NOT NULL,
	"identifier" text NOT NULL,
	"value" text NOT NULL,
	"expires_at" timestamp with time zone NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "hourly_activity" (
	"pipeline_id" integer NOT NULL,
	"hour" timestamp with time zone NOT NULL,
	"stored" bigint NOT NULL,
	"rejected" bigint NOT NULL,
	CONSTRAINT "hourly_activity_pipeline_id_hour_pk" PRIMARY KEY("pipeline_id","hour")
);
--> statement-breakpoint
CREATE TABLE "alert_states" (
	"pipeline_id" integer PRIMARY KEY NOT NULL,
	"company_id" integer NOT NULL,
	"troubles" json NOT NULL
);
--> statement-breakpoint
CREATE TABLE "alert_webhooks" (
	"company_id" integer PRIMARY KEY NOT NULL,
	"sealed_url" bytea NOT NULL,
	"host" text NOT NULL,
	"trusted" boolean NOT NULL,
	"updated_by" text NOT NULL,
	"updated_at" timestamp with time zone DEFAULT now() NOT NULL,
	"failures" integer DEFAULT 0 NOT NULL,
	"last_error" text,
	"send_after" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "alerts" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "alerts_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"company_id" integer NOT NULL,
	"pipeline" text NOT NULL,
	"event" text NOT NULL,
	"message" json NOT NULL,
	"at" timestamp with time zone DEFAULT now() NOT NULL,
	"sent_at" timestamp with time zone
);
--> statement-breakpoint
CREATE TABLE "approvals" (
	"company_id" integer NOT NULL,
	"name" text NOT NULL,
	"version" text NOT NULL,
	"contract_hash" text,
	"approved_by" text NOT NULL,
	"approved_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "approvals_company_id_name_version_pk" PRIMARY KEY("company_id","name","version")
);
--> statement-breakpoint
CREATE TABLE "companies" (
	"id" integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "companies_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 2147483647 START WITH 1 CACHE 1),
	"slug" text NOT NULL,
	"name" text NOT NULL,
	"is_sample" boolean DEFAULT false NOT NULL,
	"salt" uuid DEFAULT gen_random_uuid() NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "companies_slug_unique" UNIQUE("slug")
);
--> statement-breakpoint
CREATE TABLE "dead_letters" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "dead_letters_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"pipeline_id" integer NOT NULL,
	"hash" uuid NOT NULL,
	"status" text NOT NULL,
	"kind" text NOT NULL,
	"bytes" bytea NOT NULL,
	"fix_kind" text,
	"fix_bytes" bytea,
	"record_id" text COLLATE "C",
	"errors" json NOT NULL,
	"code" text NOT NULL,
	"path" text NOT NULL,
	"position" json,
	"seen_count" bigint NOT NULL,
	"batch_id" bigint NOT NULL,
	"head_seq" bigint NOT NULL,
	"first_seen_at" timestamp with time zone DEFAULT now() NOT NULL,
	"closed_at" timestamp with time zone,
	CONSTRAINT "dead_letters_pipelineId_hash_unique" UNIQUE("pipeline_id","hash")
);
--> statement-breakpoint
CREATE TABLE "drift_changes" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "drift_changes_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"pipeline_id" integer NOT NULL,
	"run_id" bigint NOT NULL,
	"change" json NOT NULL,
	"found_at" timestamp with time zone DEFAULT now() NOT NULL,
	"accepted_by" text,
	"accepted_at" timestamp with time zone
);
--> statement-breakpoint
CREATE TABLE "field_baselines" (
	"pipeline_id" integer PRIMARY KEY NOT NULL,
	"baseline" json NOT NULL
);
--> statement-breakpoint
CREATE TABLE "audit_log" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "audit_log_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"at" timestamp with time zone DEFAULT now() NOT NULL,
	"company_id" integer,
	"actor" text NOT NULL,
	"action" text NOT NULL,
	"subject" text NOT NULL,
	"details" json
);
--> statement-breakpoint
CREATE TABLE "milestones" (
	"name" text PRIMARY KEY NOT NULL,
	"reached_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "runners" (
	"id" uuid PRIMARY KEY NOT NULL,
	"host" text NOT NULL,
	"started_at" timestamp with time zone DEFAULT now() NOT NULL,
	"heartbeat_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "merge_inputs" (
	"id" integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "merge_inputs_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 2147483647 START WITH 1 CACHE 1),
	"merge_id" integer NOT NULL,
	"place" integer NOT NULL,
	"pipeline_id" integer NOT NULL,
	"cursor" bigint DEFAULT 0 NOT NULL
);
--> statement-breakpoint
CREATE TABLE "merge_rows" (
	"seq" bigint NOT NULL,
	"merge_id" integer NOT NULL,
	"input_id" integer NOT NULL,
	"place" integer NOT NULL,
	"part" integer NOT NULL,
	"size" integer NOT NULL,
	"dead_letter_hash" uuid,
	"key" text COLLATE "C",
	"record_id" text COLLATE "C" NOT NULL,
	"kind" text,
	"payload" json
);
--> statement-breakpoint
CREATE TABLE "merge_stale_keys" (
	"merge_id" integer NOT NULL,
	"key" text COLLATE "C" NOT NULL,
	CONSTRAINT "merge_stale_keys_merge_id_key_pk" PRIMARY KEY("merge_id","key")
);
--> statement-breakpoint
CREATE TABLE "pipeline_states" (
	"pipeline_id" integer PRIMARY KEY NOT NULL,
	"writer_token" bigint DEFAULT 0 NOT NULL,
	"head_seq" bigint DEFAULT 0 NOT NULL,
	"record_count" bigint DEFAULT 0 NOT NULL,
	"open_dead_letters" bigint DEFAULT 0 NOT NULL,
	"checkpoint" json
);
--> statement-breakpoint
CREATE TABLE "pipelines" (
	"id" integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "pipelines_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 2147483647 START WITH 1 CACHE 1),
	"company_id" integer NOT NULL,
	"name" text NOT NULL,
	"document" json NOT NULL,
	"driver_kind" text NOT NULL,
	"trusted" boolean DEFAULT false NOT NULL,
	"schedule" json,
	"paused" boolean DEFAULT false NOT NULL,
	"next_slot_at" timestamp with time zone,
	"next_run_at" timestamp with time zone,
	"scheduled_runs" integer DEFAULT 0 NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "pipelines_companyId_name_unique" UNIQUE("company_id","name")
);
--> statement-breakpoint
CREATE TABLE "source_memories" (
	"pipeline_id" integer PRIMARY KEY NOT NULL,
	"memory" json NOT NULL
);
--> statement-breakpoint
CREATE TABLE "push_keys" (
	"pipeline_id" integer NOT NULL,
	"key" text NOT NULL,
	"body_hash" text NOT NULL,
	"run_id" bigint NOT NULL,
	"used_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "push_keys_pipeline_id_key_pk" PRIMARY KEY("pipeline_id","key")
);
--> statement-breakpoint
CREATE TABLE "batches" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "batches_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"pipeline_id" integer NOT NULL,
	"run_id" bigint NOT NULL,
	"is_replay" boolean NOT NULL,
	"committed_at" timestamp with time zone DEFAULT now() NOT NULL,
	"origin" json NOT NULL,
	"fingerprint" uuid,
	"seen" int8multirange DEFAULT '{}' NOT NULL,
	"rejected" int8multirange DEFAULT '{}' NOT NULL
);
--> statement-breakpoint
CREATE TABLE "record_versions" (
	"seq" bigint NOT NULL,
	"batch_id" bigint NOT NULL,
	"replaced_by" bigint,
	"dead_letter_id" bigint,
	"pipeline_id" integer NOT NULL,
	"size" integer NOT NULL,
	"hash" uuid,
	"change" text NOT NULL,
	"kind" text,
	"record_id" text COLLATE "C" NOT NULL,
	"payload" json,
	"position" json,
	"warnings" json,
	CONSTRAINT "record_versions_log" PRIMARY KEY("pipeline_id","seq"),
	CONSTRAINT "record_versions_by_id" UNIQUE NULLS NOT DISTINCT("pipeline_id","record_id","replaced_by")
);
--> statement-breakpoint
CREATE TABLE "runs" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "runs_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"pipeline_id" integer NOT NULL,
	"kind" text NOT NULL,
	"status" text DEFAULT 'queued' NOT NULL,
	"started_by" text NOT NULL,
	"selection" json,
	"upload_id" bigint,
	"attached" boolean DEFAULT false NOT NULL,
	"cancel_requested" boolean DEFAULT false NOT NULL,
	"queued_at" timestamp with time zone DEFAULT now() NOT NULL,
	"started_at" timestamp with time zone,
	"finished_at" timestamp with time zone,
	"heartbeat_at" timestamp with time zone DEFAULT now() NOT NULL,
	"start_seq" bigint,
	"end_seq" bigint,
	"counts" json NOT NULL,
	"tallies" json DEFAULT '{}'::json NOT NULL,
	"warnings" json DEFAULT '[]'::json NOT NULL,
	"error" json,
	"counted" boolean DEFAULT false NOT NULL
);
--> statement-breakpoint
CREATE TABLE "secrets" (
	"company_id" integer NOT NULL,
	"name" text NOT NULL,
	"sealed" bytea NOT NULL,
	"trusted" boolean DEFAULT false NOT NULL,
	"updated_by" text NOT NULL,
	"updated_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "secrets_company_id_name_pk" PRIMARY KEY("company_id","name")
);
--> statement-breakpoint
CREATE TABLE "retention_policies" (
	"company_id" integer PRIMARY KEY NOT NULL,
	"policy" json NOT NULL,
	"due_at" timestamp with time zone DEFAULT now() NOT NULL,
	"applied_at" timestamp with time zone,
	"removed" json
);
--> statement-breakpoint
CREATE TABLE "set_aside_versions" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "set_aside_versions_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"sink_id" integer NOT NULL,
	"pipeline_id" integer NOT NULL,
	"seq" bigint NOT NULL,
	"record_id" text COLLATE "C" NOT NULL,
	"error" json NOT NULL,
	"refused_at" timestamp with time zone DEFAULT now() NOT NULL,
	"retrying" boolean DEFAULT false NOT NULL,
	CONSTRAINT "set_aside_versions_pipelineId_seq_sinkId_unique" UNIQUE("pipeline_id","seq","sink_id")
);
--> statement-breakpoint
CREATE TABLE "sink_cursors" (
	"sink_id" integer NOT NULL,
	"pipeline_id" integer NOT NULL,
	"cursor" bigint NOT NULL,
	"delivered" bigint NOT NULL,
	CONSTRAINT "sink_cursors_sink_id_pipeline_id_pk" PRIMARY KEY("sink_id","pipeline_id")
);
--> statement-breakpoint
CREATE TABLE "sinks" (
	"id" integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "sinks_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 2147483647 START WITH 1 CACHE 1),
	"company_id" integer NOT NULL,
	"name" text NOT NULL,
	"document" json NOT NULL,
	"route" text[] NOT NULL,
	"trusted" boolean NOT NULL,
	"paused" boolean DEFAULT false NOT NULL,
	"revision" integer DEFAULT 0 NOT NULL,
	"lease_token" uuid,
	"lease_until" timestamp with time zone,
	"failures" integer DEFAULT 0 NOT NULL,
	"refusals_in_a_row" integer DEFAULT 0 NOT NULL,
	"failing_since" timestamp with time zone,
	"retry_at" timestamp with time zone,
	"last_error" json,
	"last_error_at" timestamp with time zone,
	"last_delivered_at" timestamp with time zone,
	"tidy_at" timestamp with time zone,
	CONSTRAINT "sinks_companyId_name_unique" UNIQUE("company_id","name")
);
--> statement-breakpoint
CREATE TABLE "run_totals" (
	"pipeline_id" integer NOT NULL,
	"status" text NOT NULL,
	"runs" bigint NOT NULL,
	"milliseconds" bigint NOT NULL,
	"last_finished_at" timestamp with time zone NOT NULL,
	"new" bigint NOT NULL,
	"changed" bigint NOT NULL,
	"unchanged" bigint NOT NULL,
	"filtered" bigint NOT NULL,
	"rejected" bigint NOT NULL,
	"deleted" bigint NOT NULL,
	CONSTRAINT "run_totals_pipeline_id_status_pk" PRIMARY KEY("pipeline_id","status")
);
--> statement-breakpoint
CREATE TABLE "upload_chunks" (
	"upload_id" bigint NOT NULL,
	"start" bigint NOT NULL,
	"bytes" bytea NOT NULL,
	CONSTRAINT "upload_chunks_upload_id_start_pk" PRIMARY KEY("upload_id","start")
);
--> statement-breakpoint
CREATE TABLE "uploads" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "uploads_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"company_id" integer NOT NULL,
	"name" text,
	"filename" text NOT NULL,
	"size" bigint,
	"sha256" text,
	"uploaded_by" text NOT NULL,
	"uploaded_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
ALTER TABLE "grants" ADD CONSTRAINT "grants_company_id_companies_id_fk" FOREIGN KEY ("company_id") REFERENCES "public"."companies"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "members" ADD CONSTRAINT "members_company_id_companies_id_fk" FOREIGN KEY ("company_id") REFERENCES "public"."companies"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "members" ADD CONSTRAINT "members_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "tokens" ADD CONSTRAINT "tokens_company_id_companies_id_fk" FOREIGN KEY ("company_id") REFERENCES "public"."companies"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "user_accounts" ADD CONSTRAINT "user_accounts_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "user_sessions" ADD CONSTRAINT "user_sessions_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "hourly_activity" ADD CONSTRAINT "hourly_activity_pipeline_id_pipelines_id_fk" FOREIGN KEY ("pipeline_id") REFERENCES "public"."pipelines"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "alert_states" ADD CONSTRAINT "alert_states_pipeline_id_pipelines_id_fk" FOREIGN KEY ("pipeline_id") REFERENCES "public"."pipelines"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "alert_states" ADD CONSTRAINT "alert_states_company_id_alert_webhooks_company_id_fk" FOREIGN KEY ("company_id") REFERENCES "public"."alert_webhooks"("company_id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "alert_webhooks" ADD CONSTRAINT "alert_webhooks_company_id_companies_id_fk" FOREIGN KEY ("company_id") REFERENCES "public"."companies"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "alerts" ADD CONSTRAINT "alerts_company_id_alert_webhooks_company_id_fk" FOREIGN KEY ("company_id") REFERENCES "public"."alert_webhooks"("company_id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "approvals" ADD CONSTRAINT "approvals_company_id_companies_id_fk" FOREIGN KEY ("company_id") REFERENCES "public"."companies"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "dead_letters" ADD CONSTRAINT "dead_letters_pipeline_id_pipelines_id_fk" FOREIGN KEY ("pipeline_id") REFERENCES "public"."pipelines"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "drift_changes" ADD CONSTRAINT "drift_changes_pipeline_id_pipelines_id_fk" FOREIGN KEY ("pipeline_id") REFERENCES "public"."pipelines"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "field_baselines" ADD CONSTRAINT "field_baselines_pipeline_id_pipelines_id_fk" FOREIGN KEY ("pipeline_id") REFERENCES "public"."pipelines"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "merge_inputs" ADD CONSTRAINT "merge_inputs_merge_id_pipelines_id_fk" FOREIGN KEY ("merge_id") REFERENCES "public"."pipelines"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "merge_inputs" ADD CONSTRAINT "merge_inputs_pipeline_id_pipelines_id_fk" FOREIGN KEY ("pipeline_id") REFERENCES "public"."pipelines"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "pipeline_states" ADD CONSTRAINT "pipeline_states_pipeline_id_pipelines_id_fk" FOREIGN KEY ("pipeline_id") REFERENCES "public"."pipelines"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "pipelines" ADD CONSTRAINT "pipelines_company_id_companies_id_fk" FOREIGN KEY ("company_id") REFERENCES "public"."companies"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "source_memories" ADD CONSTRAINT "source_memories_pipeline_id_pipelines_id_fk" FOREIGN KEY ("pipeline_id") REFERENCES "public"."pipelines"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "push_keys" ADD CONSTRAINT "push_keys_run_id_runs_id_fk" FOREIGN KEY ("run_id") REFERENCES "public"."runs"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "batches" ADD CONSTRAINT "batches_pipeline_id_pipelines_id_fk" FOREIGN KEY ("pipeline_id") REFERENCES "public"."pipelines"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "runs" ADD CONSTRAINT "runs_pipeline_id_pipelines_id_fk" FOREIGN KEY ("pipeline_id") REFERENCES "public"."pipelines"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "secrets" ADD CONSTRAINT "secrets_company_id_companies_id_fk" FOREIGN KEY ("company_id") REFERENCES "public"."companies"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "retention_policies" ADD CONSTRAINT "retention_policies_company_id_companies_id_fk" FOREIGN KEY ("company_id") REFERENCES "public"."companies"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "set_aside_versions" ADD CONSTRAINT "set_aside_versions_sink_id_sinks_id_fk" FOREIGN KEY ("sink_id") REFERENCES "public"."sinks"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "set_aside_versions" ADD CONSTRAINT "set_aside_versions_pipeline_id_pipelines_id_fk" FOREIGN KEY ("pipeline_id") REFERENCES "public"."pipelines"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "sink_cursors" ADD CONSTRAINT "sink_cursors_sink_id_sinks_id_fk" FOREIGN KEY ("sink_id") REFERENCES "public"."sinks"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "sink_cursors" ADD CONSTRAINT "sink_cursors_pipeline_id_pipelines_id_fk" FOREIGN KEY ("pipeline_id") REFERENCES "public"."pipelines"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "sinks" ADD CONSTRAINT "sinks_company_id_companies_id_fk" FOREIGN KEY ("company_id") REFERENCES "public"."companies"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "run_totals" ADD CONSTRAINT "run_totals_pipeline_id_pipelines_id_fk" FOREIGN KEY ("pipeline_id") REFERENCES "public"."pipelines"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "upload_chunks" ADD CONSTRAINT "upload_chunks_upload_id_uploads_id_fk" FOREIGN KEY ("upload_id") REFERENCES "public"."uploads"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "uploads" ADD CONSTRAINT "uploads_company_id_companies_id_fk" FOREIGN KEY ("company_id") REFERENCES "public"."companies"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "user_accounts_user_id_index" ON "user_accounts" USING btree ("user_id");--> statement-breakpoint
CREATE INDEX "user_sessions_user_id_index" ON "user_sessions" USING btree ("user_id");--> statement-breakpoint
CREATE INDEX "verifications_identifier_index" ON "verifications" USING btree ("identifier");--> statement-breakpoint
CREATE INDEX "alerts_company_id_id_index" ON "alerts" USING btree ("company_id","id");--> statement-breakpoint
CREATE INDEX "dead_letters_pipeline_id_status_id_index" ON "dead_letters" USING btree ("pipeline_id","status","id");--> statement-breakpoint
CREATE INDEX "dead_letters_pipeline_id_status_code_path_id_index" ON "dead_letters" USING btree ("pipeline_id","status","code","path","id");--> statement-breakpoint
CREATE INDEX "drift_changes_pipeline_id_accepted_at_index" ON "drift_changes" USING btree ("pipeline_id","accepted_at");--> statement-breakpoint
CREATE INDEX "audit_log_company_id_id_index" ON "audit_log" USING btree ("company_id","id");--> statement-breakpoint
CREATE INDEX "merge_inputs_merge_id_index" ON "merge_inputs" USING btree ("merge_id");--> statement-breakpoint
CREATE INDEX "merge_inputs_pipeline_id_index" ON "merge_inputs" USING btree ("pipeline_id");--> statement-breakpoint
CREATE INDEX "merge_rows_by_key" ON "merge_rows" USING btree ("merge_id","key","place","seq","part");--> statement-breakpoint
CREATE INDEX "merge_rows_by_record" ON "merge_rows" USING btree ("input_id","record_id");--> statement-breakpoint
CREATE INDEX "push_keys_run_id_index" ON "push_keys" USING btree ("run_id");--> statement-breakpoint
CREATE INDEX "push_keys_pipeline_id_used_at_index" ON "push_keys" USING btree ("pipeline_id","used_at");--> statement-breakpoint
CREATE INDEX "batches_pipeline_id_id_index" ON "batches" USING btree ("pipeline_id","id");--> statement-breakpoint
CREATE INDEX "batches_run_id_index" ON "batches" USING btree ("run_id");--> statement-breakpoint
CREATE INDEX "batches_pipeline_id_fingerprint_id_index" ON "batches" USING btree ("pipeline_id","fingerprint","id") WHERE fingerprint is not null;--> statement-breakpoint
CREATE INDEX "batches_seen_index" ON "batches" USING gist ("seen");--> statement-breakpoint
CREATE INDEX "runs_pipeline_id_id_index" ON "runs" USING btree ("pipeline_id","id");--> statement-breakpoint
CREATE INDEX "runs_active_index" ON "runs" USING btree ("pipeline_id") WHERE status in ('queued', 'running');--> statement-breakpoint
CREATE INDEX "runs_uncounted_index" ON "runs" USING btree ("pipeline_id") WHERE not counted;--> statement-breakpoint
CREATE UNIQUE INDEX "runs_one_running" ON "runs" USING btree ("pipeline_id") WHERE status = 'running';--> statement-breakpoint
CREATE UNIQUE INDEX "runs_one_waiting_read" ON "runs" USING btree ("pipeline_id") WHERE status = 'queued' and kind = 'read' and not attached and upload_id is null;--> statement-breakpoint
CREATE INDEX "set_aside_versions_sink_id_id_index" ON "set_aside_versions" USING btree ("sink_id","id");--> statement-breakpoint
CREATE INDEX "set_aside_versions_retrying" ON "set_aside_versions" USING btree ("sink_id","pipeline_id","seq") WHERE retrying;--> statement-breakpoint
CREATE INDEX "uploads_company_id_name_index" ON "uploads" USING btree ("company_id","name");--> statement-breakpoint
ALTER TABLE "dead_letters" SET (fillfactor = 50);
