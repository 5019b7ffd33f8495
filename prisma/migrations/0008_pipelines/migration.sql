CREATE INDEX "instances_workspace_content_hash_id_idx" ON "instances"("workspace", "content_hash", "id");

CREATE TABLE "upload_keys" (
    "workspace" TEXT NOT NULL,
    "key" TEXT NOT NULL,
    "request_hash" TEXT NOT NULL,
    "answer" TEXT NOT NULL,
    "instance_id" UUID,
    "file_id" UUID,

    CONSTRAINT "upload_keys_pkey" PRIMARY KEY ("workspace", "key"),
    CONSTRAINT "upload_keys_instance_id_fkey" FOREIGN KEY ("instance_id") REFERENCES "instances"("id") ON DELETE CASCADE ON UPDATE CASCADE,
    CONSTRAINT "upload_keys_file_id_fkey" FOREIGN KEY ("file_id") REFERENCES "files"("id") ON DELETE CASCADE ON UPDATE CASCADE
);

CREATE INDEX "upload_keys_instance_id_idx" ON "upload_keys"("instance_id");
CREATE INDEX "upload_keys_file_id_idx" ON "upload_keys"("file_id");
